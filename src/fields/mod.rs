//! Fields (§17.16): reading their codes, computing what the document determines, and writing new results.

mod code;
mod conditions;
mod contents;
mod evaluate;
mod format;
mod forms;
mod formula;
mod information;
mod operands;
mod references;
mod sequence;
mod source;
mod types;
mod update;
mod value;

pub use code::Code;
pub use evaluate::{Environment, Scene};
pub use format::explain_format;
pub use forms::{Control, Form};
pub use source::{Source, Sources};
pub use types::FieldType;
pub use update::Update;
pub use value::{FieldStatus, Value, Values};
