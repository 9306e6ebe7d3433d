//! The declarations of data types and data instances, with their constructors.

use rustc_hash::FxHashMap;

use super::{Focus, elide};
use crate::flags::Extension;
use crate::print::prelude::*;
use crate::print::types::Foralls;
use crate::syntax::ast::{ConstructorStyle, DataKeyword};
use crate::types::{Constructor, Data, EntityId, Equation, Field, RightSide, Type, TypeId, VariableId};

/// What constructors return: a type or a family, applied to patterns over some variables.
struct Template<'t> {
    entity: EntityId,
    variables: &'t [VariableId],
    patterns: &'t [TypeId],
}

impl Printer<'_> {
    pub(super) fn data_type(&self, types: &TypePrinter<'_>, entity: EntityId, data: &Data, focus: Focus) -> Doc {
        let parameters = &self.store[entity].parameters;
        let variables: Vec<_> = parameters.iter().map(|binder| binder.variable).collect();
        let template = Template { entity, variables: &variables, patterns: &self.store.mention(parameters) };
        self.data(types, self.head(types, entity, &data.context), &template, data, focus)
    }

    pub(super) fn data_instance(&self, equation: &Equation, focus: Focus) -> Doc {
        let Equation { family, variables, patterns, right: RightSide::Data(data), .. } = equation else {
            return Doc::EMPTY;
        };
        let mut types = self.naming([]);
        types.bind(variables.iter().copied());
        let head = hsep!["instance", types.implicit_forall(variables), types.application(*family, patterns)];
        self.data(&types, head, &Template { entity: *family, variables, patterns }, data, focus)
    }

    /// Whether `part` is this constructor or one of its fields.
    pub(super) fn declares(&self, constructor: EntityId, part: EntityId) -> bool {
        let fields = self.store[constructor].constructor().map_or(&[][..], |constructor| &constructor.fields);
        constructor == part || fields.iter().any(|field| field.label == Some(part))
    }

    fn data(&self, types: &TypePrinter<'_>, head: Doc, template: &Template<'_>, data: &Data, focus: Focus) -> Doc {
        let keyword = match data.keyword {
            DataKeyword::Data => "data",
            DataKeyword::Newtype => "newtype",
            DataKeyword::TypeData => "type data",
        };
        let constructors = elide(data.constructors.iter().map(|&entity| {
            if matches!(focus, Focus::On(part) if !self.declares(entity, part)) {
                return None;
            }
            let constructor = self.store[entity].constructor()?;
            let (mut types, universals) = (types.clone(), self.universals(template, constructor));
            let mut existential = constructor.binders.clone();
            existential.retain(|binder| !universals.contains_key(&binder.variable));
            universals.into_iter().for_each(|(variable, model)| types.alias(variable, model));
            types.bind_together(&existential.iter().map(|binder| binder.variable).collect::<Vec<_>>());
            let context = types.context_arrow(&constructor.context);
            Some(if data.gadt_syntax {
                let forall = types.forall(constructor.binders.iter().copied(), Foralls::WhenTelling);
                let ty = sep![forall, context, self.gadt_type(&types, template.entity, constructor, focus)];
                hsep![self.declared_name(entity), self.keyword("::"), ty]
            } else {
                let forall = types.forall(existential, Foralls::Always);
                sep![forall, context, self.plain_constructor(&types, entity, constructor, focus)]
            })
        }));
        if data.gadt_syntax {
            return vcat![hsep![keyword, head, when(!constructors.is_empty(), "where")], nest(2, vcat(constructors))];
        }
        let marks = std::iter::once("=").chain(std::iter::repeat("|"));
        hang(hsep![keyword, head], 2, sep(marks.zip(constructors).map(|(mark, constructor)| hsep![mark, constructor])))
    }

    /// The constructor's variables that stand for one of the head's, whose name they take: in `data T a b`, the
    /// constructor `C :: x -> y -> T x [y]` reads `C :: a -> y -> T a [y]`.
    fn universals(&self, template: &Template<'_>, constructor: &Constructor) -> FxHashMap<VariableId, VariableId> {
        if !constructor.gadt_syntax {
            return template.variables.iter().map(|&variable| (variable, variable)).collect();
        }
        let mut images = FxHashMap::default();
        if let Type::Constructor(_, arguments) = self.store[constructor.result] {
            for (&pattern, &argument) in template.patterns.iter().zip(&self.store[arguments]) {
                self.find_images(pattern, argument, &mut images);
            }
        }
        let (mut universals, mut refined) = (FxHashMap::default(), Vec::new());
        for &model in template.variables {
            let same_kind = !refined.iter().any(|&other| self.store.mentions(self.store[model].kind, other));
            match images.get(&model).map(|&image| self.store[image]) {
                Some(Type::Variable(variable)) if same_kind && !universals.contains_key(&variable) => {
                    universals.insert(variable, model);
                }
                _ => refined.push(model),
            }
        }
        universals
    }

    fn find_images(&self, pattern: TypeId, ty: TypeId, images: &mut FxHashMap<VariableId, TypeId>) {
        if let Type::Variable(variable) = self.store[pattern] {
            images.entry(variable).or_insert(ty);
        } else if !self.store.is_closed(pattern) && self.store.same_shape(pattern, ty) && self.store.visit() {
            for (pattern, part) in self.store.parts(pattern).into_iter().zip(self.store.parts(ty)) {
                self.find_images(pattern, part, images);
            }
        }
    }

    /// `C !Int a`, `a :+ b`, `C {x :: Int}`
    fn plain_constructor(
        &self,
        types: &TypePrinter<'_>,
        entity: EntityId,
        definition: &Constructor,
        focus: Focus,
    ) -> Doc {
        let field = |field| self.field(types, Precedence::Argument, field);
        match (definition.style, &definition.fields[..]) {
            (ConstructorStyle::Record, [_, ..]) => {
                hsep![self.declared_name(entity), self.record(types, definition, focus)]
            }
            (ConstructorStyle::Infix, [left, right]) => sep![field(left), self.infix_name(entity), field(right)],
            (_, fields) => hsep![self.declared_name(entity), sep(fields.iter().map(field))],
        }
    }

    /// `a -> !Int -> T a`, `{x :: a} -> T a`
    fn gadt_type(&self, types: &TypePrinter<'_>, parent: EntityId, constructor: &Constructor, focus: Focus) -> Doc {
        let result = match self.store[constructor.result] {
            Type::Constructor(entity, arguments) if entity == parent && self.store[parent].family().is_none() => {
                hsep![self.declared_name(parent), types.arguments(parent, &self.store[arguments])]
            }
            _ => types.ty(constructor.result),
        };
        if constructor.style == ConstructorStyle::Record && !constructor.fields.is_empty() {
            return sep![self.record(types, constructor, focus), hsep![self.keyword("->"), result]];
        }
        let linear = self.language.has(Extension::LinearTypes);
        let fields = constructor.fields.iter();
        let arrows = fields.clone().map(|field| types.arrow(if linear { field.multiplicity } else { TypeId::MANY }));
        let parts = fields.map(|field| self.field(types, Precedence::Function, field)).chain([result]);
        fsep(std::iter::once(Doc::EMPTY).chain(arrows).zip(parts).map(|(arrow, part)| hsep![arrow, part]))
    }

    fn record(&self, types: &TypePrinter<'_>, constructor: &Constructor, focus: Focus) -> Doc {
        let fields = constructor.fields.iter().map(|field| {
            let label = field.label.filter(|&label| focus.includes(label))?;
            Some(hsep![self.declared_name(label), self.keyword("::"), self.field(types, Precedence::Top, field)])
        });
        braces(sep(punctuate(",", elide(fields))))
    }

    fn field(&self, types: &TypePrinter<'_>, precedence: Precedence, field: &Field) -> Doc {
        match (field.strictness.strict, field.strictness.unpack) {
            // Only the library is optimised, and it alone has fields that are unpacked without a `!`.
            (None, Some(true)) => hcat!["{-# UNPACK #-}", types.at(Precedence::Argument, field.ty)],
            (Some(true), _) => hcat!["!", types.at(Precedence::Argument, field.ty)],
            _ => types.at(precedence, field.ty),
        }
    }
}
