//! Why a field has no computed result.

use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Broken(Cow<'static, str>),
    Unavailable(Cow<'static, str>),
}

pub type Outcome<T> = Result<T, Fault>;

pub fn broken<T>(why: impl Into<Cow<'static, str>>) -> Outcome<T> {
    Err(Fault::Broken(why.into()))
}

pub fn unavailable<T>(why: impl Into<Cow<'static, str>>) -> Outcome<T> {
    Err(Fault::Unavailable(why.into()))
}
