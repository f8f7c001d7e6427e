//! Fields (§17.16): reading their codes, computing what the document determines, and writing new results.

mod citations;
mod code;
mod conditions;
mod contents;
mod entries;
mod evaluate;
mod fault;
mod format;
mod forms;
mod formula;
mod hulls;
mod information;
mod older;
mod operands;
mod reach;
mod references;
mod scene;
mod sequence;
mod source;
mod types;
mod update;
mod value;
mod values;

pub use citations::cited_works;
pub use code::Code;
pub use evaluate::Depth;
pub use format::explain_format;
pub use forms::{Control, Form};
pub use scene::{Environment, Scene};
pub use source::{Source, Sources};
pub use types::FieldType;
pub use update::Update;
pub use value::{FieldStatus, Value};
pub use values::{Disturbance, Values};
