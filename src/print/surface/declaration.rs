//! The parts of declarations as the user wrote them.

use super::SurfaceName;
use crate::print::prelude::*;
use crate::source::Span;
use crate::syntax::ast::{Body, Context, DataKeyword, Dependency, FamilySort, Field, Type, TypeDeclaration, Word};

impl Printer<'_> {
    /// `T a (b :: k)`, `a + b`
    pub fn surface_head<N: SurfaceName>(&self, declaration: &TypeDeclaration<N>) -> Doc {
        let name = &declaration.name;
        let binders: Vec<Doc> = declaration.binders.iter().map(|binder| self.surface_binder(binder)).collect();
        match binders.as_slice() {
            [left, right, more @ ..] if declaration.infix => {
                hsep![parens_if(!more.is_empty(), hsep![left, self.surface_infix(name), right]), hsep(more)]
            }
            _ => hsep![self.surface_prefix(name), hsep(binders)],
        }
    }

    /// A synonym in full; any other declaration up to its `=` or `where`.
    pub fn surface_declaration<N: SurfaceName>(&self, declaration: &TypeDeclaration<N>) -> Doc {
        let head = self.surface_head(declaration);
        let annotation =
            |kind: &Option<Type<N>>| kind.as_ref().map(|kind| hsep![self.keyword("::"), self.surface(kind)]);
        let context = |context: &Option<Context<N>>| context.as_ref().map(|context| self.surface_context(context));
        match &declaration.body {
            Body::Synonym(right) => hang(hsep!["type", head, "="], 4, self.surface(right)),
            Body::Class(class) => hsep!["class", context(&class.context), head],
            Body::Data(data) => {
                let keyword = match data.keyword {
                    DataKeyword::Data => "data",
                    DataKeyword::Newtype => "newtype",
                    DataKeyword::TypeData => "type data",
                };
                hsep![keyword, context(&data.context), head, annotation(&data.result_kind)]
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

    /// `f, (+) :: t`
    pub fn surface_signature<N: SurfaceName>(&self, names: &[N], ty: &Type<N>) -> Doc {
        sep![hsep![self.prefix_names(names), self.keyword("::")], nest(2, self.surface(ty))]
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
}
