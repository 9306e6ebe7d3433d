//! Reads the library's declarations and instances into the store.

use std::rc::Rc;

use super::reader::Reader;
use super::table::{ENTITIES, EQUATIONS};
use crate::source::Span;
use crate::syntax::ast::{Associativity, ConstructorStyle, DataKeyword, Fixity, Minimal, Overlap, Role, Strictness};
use crate::types::{
    Binder, Class, Constructor, Data, Definition, EntityId, Equation, Family, FamilySort, Field, Instance, Method,
    RightSide, TypeId, ValueSort, Visibility,
};

/// A class instance, with the number of its module if only an import makes it visible.
pub struct Listed {
    pub instance: Rc<Instance>,
    pub orphan_of: Option<&'static str>,
}

impl Reader<'_> {
    /// Defines the entity of `key`, if the library has it and the store does not.
    pub fn define(&mut self, key: &str, entity: EntityId) -> Option<()> {
        if !matches!(self.store[entity].definition, Definition::Pending) {
            return Some(());
        }
        self.row(ENTITIES.row(key)?, |reader| reader.declaration(key, entity))
    }

    /// Defines all that has been mentioned.
    pub fn finish(&mut self) -> Option<()> {
        while let Some((key, entity)) = self.queue.pop() {
            self.define(key, entity)?;
        }
        Some(())
    }

    fn declaration(&mut self, key: &str, entity: EntityId) -> Option<()> {
        let form = self.word()?;
        let definition = match form {
            // A constructor, method or associated family is read with its owner, whose variables it shares.
            "in" => return self.entity().map(drop),
            "value" => self.value(entity, ValueSort::Signed)?,
            "pattern" => self.value(entity, ValueSort::PatternSynonym)?,
            "field" => {
                self.store.install(entity).parent = Some(self.entity()?);
                self.value(entity, ValueSort::Field)?
            }
            _ => {
                self.header(entity)?;
                match form {
                    "data" => Definition::Data(Rc::new(self.data(entity)?)),
                    "type" => Definition::Synonym(self.ty()?),
                    "class" => Definition::Class(Rc::new(self.class(entity)?)),
                    "family" => Definition::Family(Rc::new(self.family(key, entity)?)),
                    _ => Definition::Primitive,
                }
            }
        };
        self.store.install(entity).definition = definition;
        Some(())
    }

    fn fixity(&mut self, entity: EntityId) -> Option<()> {
        let (side, precedence) = self.word()?.split_at_checked(1)?;
        let associativity = match side {
            "l" => Associativity::Left,
            "r" => Associativity::Right,
            "n" => Associativity::None,
            _ => return Some(()),
        };
        self.store.install(entity).fixity = Some(Fixity { associativity, precedence: precedence.parse().ok()? });
        Some(())
    }

    /// Reads the name and the fixity of something that `parent` declares.
    fn child(&mut self, parent: EntityId) -> Option<EntityId> {
        let entity = self.entity()?;
        self.store.install(entity).parent = Some(parent);
        self.fixity(entity).map(|()| entity)
    }

    fn set_type(&mut self, entity: EntityId, ty: TypeId) {
        let entity = self.store.install(entity);
        (entity.kind, entity.result_kind) = (ty, ty);
    }

    fn value(&mut self, entity: EntityId, sort: ValueSort) -> Option<Definition> {
        self.fixity(entity)?;
        let ty = self.ty()?;
        self.set_type(entity, ty);
        Some(Definition::Value(sort))
    }

    /// Reads what all type constructors have, and brings the parameters into scope.
    fn header(&mut self, entity: EntityId) -> Option<()> {
        self.fixity(entity)?;
        let (parameters, result_kind) = (self.list(Self::bound)?, self.ty()?);
        let kind = parameters.iter().rev().fold(result_kind, |rest, bound| match bound.anonymous {
            true => self.store.arrow(self.store[bound.binder.variable].kind, rest),
            false => self.store.forall(&[bound.binder], rest),
        });
        let roles = self.letters()?.map(|letter| match letter {
            'r' => Role::Representational,
            'p' => Role::Phantom,
            _ => Role::Nominal,
        });
        let entity = self.store.install(entity);
        entity.parameters = parameters.iter().map(|bound| bound.binder).collect();
        (entity.kind, entity.result_kind, entity.roles) = (kind, result_kind, roles.collect());
        Some(())
    }

    fn data(&mut self, owner: EntityId) -> Option<Data> {
        let keyword = if self.flag()? { DataKeyword::Newtype } else { DataKeyword::Data };
        let (gadt_syntax, context) = (self.flag()?, self.types()?);
        let constructors = self.list(|reader| reader.scoped(|reader| reader.constructor(owner, gadt_syntax)))?;
        Some(Data { keyword, gadt_syntax, context, constructors })
    }

    fn constructor(&mut self, owner: EntityId, gadt_syntax: bool) -> Option<EntityId> {
        let (entity, infix) = (self.child(owner)?, self.flag()?);
        let (binders, context, mut fields) = (self.binders()?, self.types()?, self.list(Self::field)?);
        let (labels, result) = (self.list(Self::entity)?, self.ty()?);
        for (field, &label) in fields.iter_mut().zip(&labels) {
            field.label = Some(label);
        }
        let style = match (infix, labels.is_empty()) {
            (true, _) => ConstructorStyle::Infix,
            (false, true) => ConstructorStyle::Prefix,
            (false, false) => ConstructorStyle::Record,
        };
        let function = fields.iter().rev().fold(result, |rest, field| self.store.arrow(field.ty, rest));
        let qualified = self.store.qualified(&context, function);
        let kind = self.store.forall(&binders, qualified);
        self.set_type(entity, kind);
        let constructor = Constructor { binders, context, fields, result, style, gadt_syntax };
        self.store.install(entity).definition = Definition::Constructor(Rc::new(constructor));
        Some(entity)
    }

    fn field(&mut self) -> Option<Field> {
        let (strictness, linearity) = self.word()?.split_at_checked(1)?;
        let strictness =
            Strictness { strict: (strictness == "!").then_some(true), unpack: (strictness == "u").then_some(true) };
        let multiplicity = if linearity == "1" { TypeId::ONE } else { TypeId::MANY };
        Some(Field { label: None, strictness, multiplicity, ty: self.ty()? })
    }

    fn class(&mut self, class: EntityId) -> Option<Class> {
        Some(Class {
            superclasses: self.types()?,
            dependencies: self.list(|reader| Some((reader.list(Self::variable)?, reader.list(Self::variable)?)))?,
            families: self.list(|reader| reader.scoped(|reader| reader.associated(class)))?,
            methods: self.list(|reader| reader.method(class))?,
            minimal: Some(self.minimal()?),
        })
    }

    fn associated(&mut self, class: EntityId) -> Option<EntityId> {
        let key = self.word()?;
        let entity = self.row(key, Self::entity)?;
        self.store.install(entity).parent = Some(class);
        self.header(entity)?;
        let mut family = self.family(key, entity)?;
        family.default = self.list(Self::ty)?.pop().map(|right| {
            let (module, parameters) = (self.store[entity].original.module, &self.store[entity].parameters);
            Rc::new(Equation {
                family: entity,
                module,
                span: Span::NOWHERE,
                variables: parameters.iter().map(|binder| binder.variable).collect(),
                patterns: self.store.mention(parameters).into_vec(),
                right: RightSide::Type(right),
            })
        });
        self.store.install(entity).definition = Definition::Family(Rc::new(family));
        Some(entity)
    }

    fn method(&mut self, class: EntityId) -> Option<Method> {
        let (entity, ty, fallback) = (self.child(class)?, self.ty()?, self.word()?);
        let default_signature = if fallback == "generic" { Some((Span::NOWHERE, self.ty()?)) } else { None };
        let parameters = Rc::clone(&self.store[class].parameters);
        let hide = |&binder: &Binder| match binder.visibility {
            Visibility::Required => Binder { visibility: Visibility::Specified, ..binder },
            _ => binder,
        };
        let constraint = self.store.constructor(class, &self.store.mention(&parameters));
        let qualified = self.store.qualified(&[constraint], ty);
        let signature = self.store.forall(&parameters.iter().map(hide).collect::<Vec<_>>(), qualified);
        self.set_type(entity, signature);
        self.store.install(entity).definition = Definition::Value(ValueSort::Method);
        Some(Method { entity, ty, has_default: fallback != "required", default_signature })
    }

    fn minimal(&mut self) -> Option<Minimal<EntityId>> {
        Some(match self.word()? {
            "," => Minimal::All(self.list(Self::minimal)?),
            "|" => Minimal::Any(self.list(Self::minimal)?),
            "(" => Minimal::Parenthesised(Box::new(self.minimal()?)),
            _ => Minimal::Method(self.entity()?),
        })
    }

    /// Also installs the instances of an open family.
    fn family(&mut self, key: &str, family: EntityId) -> Option<Family> {
        let result_variable = self.list(Self::name)?.pop();
        let injective = self.letters()?.map(|letter| letter == 'y').collect();
        let sort = match self.word()? {
            "data" => FamilySort::Data,
            "open" => FamilySort::Open,
            "builtin" => FamilySort::BuiltIn,
            "abstract" => FamilySort::Abstract,
            _ => FamilySort::Closed(self.list(|reader| reader.closed(|reader| reader.equation(family)))?),
        };
        if matches!(sort, FamilySort::Data | FamilySort::Open) {
            for row in EQUATIONS.rows(key) {
                let equation = self.row(row, |reader| reader.equation(family))?;
                self.store.install_family_instance(equation);
            }
        }
        Some(Family { sort, result_variable, injective, default: None })
    }

    fn equation(&mut self, family: EntityId) -> Option<Rc<Equation>> {
        let number = self.word()?;
        let (module, variables) = (self.module(number)?, self.list(|reader| Some(reader.bound()?.binder.variable))?);
        let patterns = self.types()?;
        let right = if self.word()? == "=" { RightSide::Type(self.ty()?) } else { RightSide::Data(self.data(family)?) };
        Some(Rc::new(Equation { family, module, span: Span::NOWHERE, variables, patterns, right }))
    }

    pub fn instance(&mut self, class: EntityId) -> Option<Listed> {
        let number = self.word()?;
        let (module, orphan_of) = (self.module(number)?, self.flag()?.then_some(number));
        let overlap = match self.word()? {
            "overlappable" => Some(Overlap::Overlappable),
            "overlapping" => Some(Overlap::Overlapping),
            "overlaps" => Some(Overlap::Overlaps),
            "incoherent" => Some(Overlap::Incoherent),
            _ => None,
        };
        let (binders, context, arguments) = (self.binders()?, self.types()?, self.types()?);
        let instance = Instance { class, module, span: Span::NOWHERE, overlap, binders, context, arguments };
        Some(Listed { instance: Rc::new(instance), orphan_of })
    }
}
