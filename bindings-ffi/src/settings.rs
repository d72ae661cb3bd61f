//! Named values, which the core reads as the options of whatever is being built.

use rimeid::{
    Counter, CounterOptions, Generator, HybridGenerator, HybridLayout, HybridOptions, Layout,
    Options, Result, TextGenerator, TextOptions, Value, internal,
};

use crate::logging;

#[derive(Clone, Default)]
pub struct Settings(Vec<(String, Value)>);

impl Settings {
    pub fn push(&mut self, name: String, value: Value) {
        self.0.push((name, value));
    }

    pub fn generator(&self) -> Result<Generator> {
        Generator::new(self.apply(Options::new(), Options::set)?)
    }

    pub fn layout(&self, preset: Value) -> Result<Layout> {
        self.apply(internal::layout(&preset)?.to_builder(), rimeid::LayoutBuilder::set)?.build()
    }

    pub fn text_generator(&self) -> Result<TextGenerator> {
        TextGenerator::new(self.apply(TextOptions::new(), TextOptions::set)?)
    }

    pub fn hybrid_generator(&self) -> Result<HybridGenerator> {
        HybridGenerator::new(self.apply(HybridOptions::new(), HybridOptions::set)?)
    }

    pub fn hybrid_layout(&self) -> Result<HybridLayout> {
        internal::hybrid_layout(&self.0)
    }

    pub fn counter(&self) -> Result<Counter> {
        Counter::new(self.apply(CounterOptions::new(), CounterOptions::set)?)
    }

    fn apply<T>(&self, empty: T, set: fn(T, &str, Value) -> Result<T>) -> Result<T> {
        logging::start();
        self.0.iter().try_fold(empty, |all, (name, value)| set(all, name, value.clone()))
    }
}
