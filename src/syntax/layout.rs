//! Haskell's layout rule: cuts the tokens into top-level declarations, and marks the blocks inside each.
//!
//! Only blocks of declarations get `Open`, `Separator` and `Close`. A block inside a term is followed just far enough
//! to tell whose semicolon a `;` is and where the term ends, which is why a few tokens can stand in for the report's
//! parse-error rule: a closing bracket, `in` and `deriving`.

use super::Text;
use super::error::{Failure, Limit, SyntaxError};
use super::lexer::Lexer;
use super::token::{Kind, Token};
use crate::flags::Extension;

pub struct Layout<'a> {
    input: Text<'a>,
    lexer: Lexer<'a>,
    /// The next token, not yet placed.
    next: Token,
    blocks: Vec<Block>,
    /// How many parentheses and square brackets are open.
    brackets: usize,
    /// Whether the last token ended the block of a `let`, so that an `in` has nothing left to close.
    let_ended: bool,
}

#[derive(Clone, Copy)]
struct Block {
    sort: Sort,
    /// `None` between written braces, where indentation means nothing.
    column: Option<u32>,
    /// The brackets that were open at its start.
    brackets: usize,
    /// The first token of its current item.
    item: Option<Kind>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Top,
    /// The body of a class, an instance or a closed family.
    Declarations,
    /// The body of a GADT.
    Constructors,
    Let,
    /// Any other block in a term, or the braces of a record.
    Term,
}

impl<'a> Layout<'a> {
    pub fn new(input: Text<'a>) -> Result<Layout<'a>, Failure> {
        let mut lexer = Lexer::new(input);
        let next = lexer.token()?;
        Ok(Layout { input, lexer, next, blocks: Vec::new(), brackets: 0, let_ended: false })
    }

    pub fn peek(&self) -> Token {
        self.next
    }

    pub fn advance(&mut self) -> Result<Token, Failure> {
        self.lexer.take_line_break();
        Ok(std::mem::replace(&mut self.next, self.lexer.token()?))
    }

    /// The tokens up to and with the first `last`, without layout, and then an `End`.
    pub fn until(&mut self, last: Kind, tokens: &mut Vec<Token>) -> Result<(), Failure> {
        while self.next.kind != Kind::End {
            let token = self.advance()?;
            self.push(token, tokens)?;
            if token.kind == last {
                break;
            }
        }
        tokens.push(self.implied(Kind::End));
        Ok(())
    }

    /// Starts the block of top-level declarations at the next token.
    pub fn open_top(&mut self) -> Result<(), Failure> {
        self.open(Sort::Top, false, &mut Vec::new())
    }

    /// Reads one top-level declaration, perhaps empty, and then the token that ends it. False once the block is over.
    pub fn declaration(&mut self, tokens: &mut Vec<Token>) -> Result<bool, Failure> {
        tokens.clear();
        if self.blocks.is_empty() {
            return Ok(false);
        }
        while !self.indent(tokens) && !self.place(tokens)? {}
        Ok(true)
    }

    fn implied(&self, kind: Kind) -> Token {
        Token { kind, start: self.next.start, end: self.next.start }
    }

    #[inline]
    fn push(&self, token: Token, tokens: &mut Vec<Token>) -> Result<(), Failure> {
        if tokens.len() >= Limit::Tokens.most() {
            return Err(Box::new((self.input.span(token.start, token.end), SyntaxError::Limit(Limit::Tokens))));
        }
        tokens.push(token);
        Ok(())
    }

    fn open(&mut self, sort: Sort, may_align: bool, tokens: &mut Vec<Token>) -> Result<(), Failure> {
        let is_marked = matches!(sort, Sort::Declarations | Sort::Constructors);
        let mut block = Block { sort, column: None, brackets: self.brackets, item: None };
        if self.next.kind == Kind::LeftBrace {
            let brace = self.advance()?;
            tokens.push(Token { kind: if is_marked { Kind::Open } else { Kind::LeftBrace }, ..brace });
            self.blocks.push(block);
            return Ok(());
        }
        tokens.extend(is_marked.then_some(self.implied(Kind::Open)));
        let column = self.lexer.column(self.next);
        let enclosing = self.blocks.last().and_then(|block| block.column).unwrap_or(0);
        block.column = Some(column);
        self.blocks.push(block);
        if column > enclosing || (may_align && column == enclosing) {
            self.lexer.take_line_break();
        } else {
            self.close(self.implied(Kind::Close), tokens);
        }
        Ok(())
    }

    /// Ends the innermost block. True if that ends the declaration.
    fn close(&mut self, token: Token, tokens: &mut Vec<Token>) -> bool {
        let Some(block) = self.blocks.pop() else { return true };
        self.let_ended = block.sort == Sort::Let;
        if matches!(block.sort, Sort::Let | Sort::Term) {
            tokens.extend((!token.is_implied()).then_some(token));
            return false;
        }
        self.brackets = block.brackets;
        tokens.push(Token { kind: Kind::Close, ..token });
        block.sort == Sort::Top
    }

    /// Starts a new item of the innermost block. True if that ends the declaration.
    fn separate(&mut self, token: Token, tokens: &mut Vec<Token>) -> bool {
        let Some(block) = self.blocks.last_mut() else { return true };
        if matches!(block.sort, Sort::Let | Sort::Term) {
            tokens.extend((!token.is_implied()).then_some(token));
            return false;
        }
        block.item = None;
        self.brackets = block.brackets;
        tokens.push(Token { kind: Kind::Separator, ..token });
        block.sort == Sort::Top
    }

    /// Applies the indentation of the next token, if it starts a line. True if that ends the declaration.
    fn indent(&mut self, tokens: &mut Vec<Token>) -> bool {
        if !self.lexer.take_line_break() || self.next.kind == Kind::End {
            return false;
        }
        let column = self.lexer.column(self.next);
        while let Some(indentation) = self.blocks.last().and_then(|block| block.column) {
            if column == indentation {
                return self.separate(self.implied(Kind::Separator), tokens);
            }
            if column > indentation {
                break;
            }
            if self.close(self.implied(Kind::Close), tokens) {
                return true;
            }
        }
        false
    }

    /// Whether the next token cannot belong to an implicit block, and so closes it.
    fn is_ended(&self, block: Block) -> bool {
        let in_term = matches!(block.sort, Sort::Let | Sort::Term);
        block.column.is_some()
            && match self.next.kind {
                Kind::End => true,
                Kind::RightBrace => block.sort != Sort::Top,
                Kind::RightParenthesis | Kind::RightBracket | Kind::RightUnboxed => {
                    in_term && block.brackets >= self.brackets
                }
                Kind::In => !self.let_ended && (in_term || block.sort == Sort::Top),
                Kind::Deriving => block.sort == Sort::Constructors,
                _ => false,
            }
    }

    /// Places the next token, or closes one block before it. True if that ends the declaration.
    fn place(&mut self, tokens: &mut Vec<Token>) -> Result<bool, Failure> {
        let Some(&block) = self.blocks.last() else { return Ok(true) };
        if self.is_ended(block) {
            return Ok(self.close(self.implied(Kind::Close), tokens));
        }
        if self.next.kind == Kind::End {
            // A written brace is still open. The grammar or the check of terms blames this token.
            tokens.push(self.next);
            self.blocks.truncate(usize::from(block.sort == Sort::Top));
            return if block.sort == Sort::Top { Err(self.input.unexpected(self.next)) } else { Ok(true) };
        }
        let token = self.advance()?;
        self.let_ended = false;
        match token.kind {
            Kind::Semicolon if block.brackets == self.brackets => return Ok(self.separate(token, tokens)),
            Kind::RightBrace if block.column.is_none() => return Ok(self.close(token, tokens)),
            _ => self.push(token, tokens)?,
        }
        if let Some(block) = self.blocks.last_mut().filter(|_| token.kind != Kind::Pragma) {
            block.item.get_or_insert(token.kind);
        }
        match token.kind {
            Kind::LeftBrace => {
                self.blocks.push(Block { sort: Sort::Term, column: None, brackets: self.brackets, item: None });
            }
            kind if kind.opens() => self.brackets += 1,
            kind if kind.closes() => self.brackets = self.brackets.saturating_sub(1),
            Kind::Where => self.open(block.sort_after_where(), false, tokens)?,
            Kind::Let => self.open(Sort::Let, false, tokens)?,
            Kind::Of => self.open(Sort::Term, false, tokens)?,
            Kind::Do => self.open(Sort::Term, self.input.language.has(Extension::NondecreasingIndentation), tokens)?,
            _ => {}
        }
        Ok(false)
    }
}

impl Block {
    fn sort_after_where(self) -> Sort {
        match (self.sort, self.item) {
            (Sort::Let | Sort::Term, _) => Sort::Term,
            (_, Some(Kind::Class | Kind::Instance)) => Sort::Declarations,
            // `type` starts both `type data` and a closed family, which holds no `deriving`.
            (_, Some(Kind::Data | Kind::Newtype | Kind::Type)) => Sort::Constructors,
            _ => Sort::Term,
        }
    }
}
