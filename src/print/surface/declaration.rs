//! The parts of declarations as the user wrote them.

use super::SurfaceName;
use crate::print::prelude::*;
use crate::source::Span;
use crate::syntax::ast::{
    Binder, Body, Constructor, ConstructorStyle, Context, DataKeyword, Dependency, Equation, FamilySort, Field,
    Patterns, Type, TypeDeclaration, Word,
};

impl Printer<'_> {
    /// `T a (b :: k)`, `a + b`
    pub fn surface_head<N: SurfaceName>(&self, declaration: &TypeDeclaration<N>) -> Doc {
        let binders = declaration.binders.iter().map(|binder| self.surface_binder(binder));
        self.applied(&declaration.name, declaration.infix, binders.collect())
    }

    /// A synonym in full; any other declaration up to its `=` or `where`.
    pub fn surface_declaration<N: SurfaceName>(&self, declaration: &TypeDeclaration<N>) -> Doc {
        let head = self.surface_head(declaration);
        let annotation =
            |kind: &Option<Type<N>>| kind.as_ref().map(|kind| hsep![self.keyword("::"), self.surface(kind)]);
        match &declaration.body {
            Body::Synonym(right) => hang(hsep!["type", head, "="], 4, self.surface(right)),
            Body::Class(class) => hsep!["class", self.prelude(None, class.context.as_ref()), head],
            Body::Data(data) => {
                let keyword = match data.keyword {
                    DataKeyword::Data => "data",
                    DataKeyword::Newtype => "newtype",
                    DataKeyword::TypeData => "type data",
                };
                hsep![keyword, self.prelude(None, data.context.as_ref()), head, annotation(&data.result_kind)]
            }
            Body::Family(family) => {
                let keyword = if matches!(family.sort, FamilySort::Data) { "data family" } else { "type family" };
                let kind = annotation(&family.result_kind);
                let result = match family.result_variable {
                    Some(variable) => hsep!["=", parens_if(kind.is_some(), hsep![self.text(variable.name), kind])],
                    None => kind.into(),
                };
                let injectivity = family.injectivity.as_ref().map(|it| hsep!["|", self.surface_dependency(it)]);
                hsep![keyword, head, result, injectivity]
            }
        }
    }

    /// A term, which is not parsed: its text, with single spaces.
    pub fn surface_term(&self, span: Span) -> Doc {
        hsep(self.sources.text(span).split_whitespace())
    }

    /// `a b -> c`
    pub fn surface_dependency(&self, dependency: &Dependency) -> Doc {
        let words = |words: &[Word]| sep(words.iter().map(|word| self.text(word.name)));
        hsep![words(&dependency.from), self.keyword("->"), words(&dependency.to)]
    }

    /// `forall a. F @k [a]`
    pub fn surface_patterns<N: SurfaceName>(&self, left: &Patterns<N>) -> Doc {
        let arguments = left.arguments.iter().map(|argument| self.surface_argument(argument));
        hsep![self.prelude(left.binders.as_deref(), None), self.applied(&left.family, left.infix, arguments.collect())]
    }

    /// `F [a] = a`
    pub fn surface_equation<N: SurfaceName>(&self, equation: &Equation<N>) -> Doc {
        hsep![self.surface_patterns(&equation.left), "=", self.surface(&equation.right)]
    }

    /// `f, (+) :: t`
    pub fn surface_signature<N: SurfaceName>(&self, names: &[N], ty: &Type<N>) -> Doc {
        sep![hsep![self.prefix_names(names), self.keyword("::")], nest(2, self.surface(ty))]
    }

    /// `forall a. Eq a => A a Int`, `A, B :: Int -> T`
    pub fn surface_constructor<N: SurfaceName>(&self, constructor: &Constructor<N>) -> Doc {
        let prelude = self.prelude(constructor.binders.as_deref(), constructor.context.as_ref());
        let is_record = constructor.style == ConstructorStyle::Record;
        let field = |field: &Field<N>| {
            let arrow = field.arrow.as_ref().map(|arrow| self.surface_arrow(arrow));
            hsep![self.strict(field.strictness, &field.ty), arrow]
        };
        let mut parts = if is_record {
            vec![hsep![
                self.surface_record(&constructor.fields),
                when(constructor.result.is_some(), self.keyword("->"))
            ]]
        } else {
            constructor.fields.iter().map(field).collect()
        };
        match (&constructor.result, constructor.names.as_slice()) {
            (None, [name]) => sep![prelude, self.applied(name, constructor.style == ConstructorStyle::Infix, parts)],
            (result, names) => {
                parts.extend(result.iter().map(|result| self.surface(result)));
                hsep![self.prefix_names(names), self.keyword("::"), sep![prelude, sep(parts)]]
            }
        }
    }

    /// `{x, y :: Int, z :: !Bool}`
    pub fn surface_record<N: SurfaceName>(&self, fields: &[Field<N>]) -> Doc {
        let field = |field: &Field<N>| {
            hsep![self.prefix_names(&field.labels), self.keyword("::"), self.strict(field.strictness, &field.ty)]
        };
        braces(sep(punctuate(",", fields.iter().map(field))))
    }

    fn prefix_names<N: SurfaceName>(&self, names: &[N]) -> Doc {
        commas(names.iter().map(|name| self.surface_prefix(name)))
    }

    /// `forall a. Eq a =>`
    fn prelude<N: SurfaceName>(&self, binders: Option<&[Binder<N>]>, context: Option<&Context<N>>) -> Doc {
        hsep![binders.map(|binders| self.telescope(binders, false)), context.map(|it| self.surface_context(it))]
    }

    fn applied(&self, name: &impl SurfaceName, infix: bool, arguments: Vec<Doc>) -> Doc {
        match arguments.as_slice() {
            [left, right, more @ ..] if infix => {
                hsep![parens_if(!more.is_empty(), hsep![left, self.surface_infix(name), right]), hsep(more)]
            }
            _ => hsep![self.surface_prefix(name), hsep(arguments)],
        }
    }
}
