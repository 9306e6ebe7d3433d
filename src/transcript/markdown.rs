//! Finds the listings and the Haskell in the fenced blocks of Markdown.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::Input;
use super::document::Example;
use super::listing::{self, Line};

/// Marks the next block as not to be run, unseen by readers.
const SKIP_COMMENT: &str = "<!--kindi:skip-->";

struct Block {
    /// The words after the opening fence.
    tags: Vec<String>,
    first_line: usize,
    content: String,
}

pub fn examples(lines: &[String]) -> Vec<Example> {
    blocks(&lines.join("\n")).iter().flat_map(|block| block.examples(lines)).collect()
}

fn blocks(text: &str) -> Vec<Block> {
    let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let (mut blocks, mut open, mut skip_next) = (Vec::new(), None, false);
    for (event, range) in Parser::new_ext(text, Options::ENABLE_YAML_STYLE_METADATA_BLOCKS).into_offset_iter() {
        match (event, &mut open) {
            (Event::Html(html) | Event::InlineHtml(html), _) => {
                skip_next |= html.split_whitespace().collect::<String>() == SKIP_COMMENT;
            }
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), _) => {
                let tags = info.split(|c: char| !c.is_alphanumeric()).filter(|tag| !tag.is_empty());
                let first_line = line_ends.partition_point(|&end| end < range.start) + 1;
                let block = Block { tags: tags.map(str::to_lowercase).collect(), first_line, content: String::new() };
                let is_skipped = std::mem::take(&mut skip_next) || block.has_tag(["skip", "ignore"]);
                open = (!is_skipped).then_some(block);
            }
            (Event::Text(content), Some(block)) => block.content.push_str(&content),
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

impl Block {
    fn has_tag(&self, wanted: [&str; 2]) -> bool {
        self.tags.iter().any(|tag| wanted.contains(&tag.as_str()))
    }

    fn examples(&self, file: &[String]) -> Vec<Example> {
        let lines: Vec<Line> = (self.content.lines().zip(file.iter().enumerate().skip(self.first_line)))
            .map(|(text, (number, whole))| Line { number, margin: whole.strip_suffix(text).unwrap_or_default(), text })
            .collect();
        let examples = listing::examples(&lines);
        if !examples.is_empty() || !self.has_tag(["haskell", "hs"]) {
            return examples;
        }
        let inputs = Input::split(lines.iter().map(|line| (line.number, line.text)));
        inputs.into_iter().map(|input| Example { input, mode: None, answer: None }).collect()
    }
}
