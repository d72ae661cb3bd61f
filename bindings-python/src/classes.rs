//! Every class of the module, each checked at compile time to fit Python's memory.

use pyo3::PyClass;
use pyo3::prelude::*;

use crate::{counter, hybrid, mask, snowflake, status, text, uuids};

/// All that Python's allocators promise. PyO3 puts a class's value inside its object, unchecked.
const OBJECT_ALIGNMENT: usize = 2 * size_of::<usize>();

pub fn add_all(module: &Bound<'_, PyModule>) -> PyResult<()> {
    add::<counter::Counter>(module)?;
    add::<hybrid::HybridGenerator>(module)?;
    add::<hybrid::HybridLayout>(module)?;
    add::<hybrid::HybridParts>(module)?;
    add::<mask::Mask>(module)?;
    add::<snowflake::Generator>(module)?;
    add::<snowflake::Layout>(module)?;
    add::<snowflake::Parts>(module)?;
    add::<status::Status>(module)?;
    add::<text::Profile>(module)?;
    add::<text::TextGenerator>(module)?;
    add::<text::TextParts>(module)?;
    add::<uuids::UuidParts>(module)
}

fn add<T: PyClass>(module: &Bound<'_, PyModule>) -> PyResult<()> {
    const { assert!(align_of::<T>() <= OBJECT_ALIGNMENT, "Python can't align this class: box it") };
    module.add_class::<T>()
}
