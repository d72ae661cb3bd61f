//! Making hybrid IDs.

use std::fmt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::masking::Masking;
use super::options::RANDOM_NODE;
use crate::batch::batch_size;
use crate::clock::{MonotonicClock, TimeSource};
use crate::node::Node;
use crate::options::fields::Fields;
use crate::random::{Random, RandomNode};
use crate::sequencer::{Run, Sequencer};
use crate::{
    HybridId, HybridLayout, HybridOptions, HybridParts, Result, Status, Value, clock, random,
};

/// Makes hybrid IDs. They come from the same kind of word as Snowflakes, so they are unique in the
/// same scopes. They order by millisecond only, since the random fields lie above the sequence.
///
/// ```
/// use rimeid::{HybridGenerator, Options};
///
/// let generator = HybridGenerator::new(Options::new().node(3).into())?;
/// assert_eq!(generator.parse(generator.next_id()?)?.node, 3);
/// # Ok::<(), rimeid::Error>(())
/// ```
pub struct HybridGenerator {
    pub(crate) sequencer: Sequencer,
    layout: HybridLayout,
    /// The sequencer does not carry the top of a node that is wider than its timeline's.
    fixed_node: u32,
    /// The whole node, where it is random.
    pub(crate) random_node: Option<RandomNode>,
    #[cfg_attr(target_family = "wasm", expect(dead_code))]
    pub(crate) node_origin: String,
    mask: Masking,
    count: AtomicU64,
    /// Only ever tried, so that no draw waits for it and a fork can't leave one waiting.
    last: Mutex<Option<HybridId>>,
}

impl HybridGenerator {
    /// Builds a generator.
    ///
    /// # Errors
    ///
    /// As for [`Generator::new`](crate::Generator::new).
    pub fn new(options: HybridOptions) -> Result<Self> {
        let HybridOptions { own, common } = options.or_environment()?;
        let layout = HybridLayout::from_fields(&own)?;
        let mask = Masking::new(own.get("mask_key"), layout)?;
        let is_monotonic = own.boolean("monotonic")? == Some(true) && common.clock.is_none();
        let clock = match is_monotonic {
            true => TimeSource(Some(Arc::new(MonotonicClock))),
            false => TimeSource(common.clock.clone()),
        };
        let (fields, format) = (&common.fields, layout.format());
        Node::refuse_shared_variable(fields)?;
        let has_random_node = !fields.has("coordinator") && wants_random_node(fields);
        let (mut sequencer, fixed_node, node_origin) = if fields.has("coordinator") {
            let (sequencer, origin) = Sequencer::leased(fields, &format, clock, false)?;
            (sequencer, 0, origin)
        } else if has_random_node {
            // All random nodes of a host share one word, so it does not matter if two are equal.
            let id_space = format!("{}-random", format.id_space);
            let shared = Node::new(0, "random for each generator");
            let sequencer = Sequencer::open(fields, &id_space, &shared, format.timeline, clock)?;
            (sequencer, 0, shared.origin)
        } else {
            let node = Node::resolve(fields, &format)?;
            let sequencer =
                Sequencer::open(fields, &format.id_space, &node, format.timeline, clock)?;
            (sequencer, node.number, node.origin)
        };
        sequencer.clock_advice = is_monotonic.then_some(
            "with monotonic set, this process's clock stops during a suspend and follows no step, so \
             it will not catch up: restart the process, or turn monotonic off. If a new process fails \
             too, run `rimeid doctor`",
        );
        let (count, last, random_node) =
            (0.into(), Mutex::new(None), has_random_node.then(RandomNode::new));
        Ok(Self { sequencer, layout, fixed_node, random_node, node_origin, mask, count, last })
    }

    /// The next ID.
    ///
    /// # Errors
    ///
    /// As for [`Generator::next_id`](crate::Generator::next_id).
    pub fn next_id(&self) -> Result<HybridId> {
        let mut slot = [HybridId::default()];
        self.fill(&mut slot).map(|()| slot[0])
    }

    /// The next ID in decimal.
    ///
    /// # Errors
    ///
    /// As for [`next_id`](Self::next_id).
    pub fn next_id_string(&self) -> Result<String> {
        self.next_id().map(|id| id.to_string())
    }

    /// The next ID, never waiting.
    ///
    /// # Errors
    ///
    /// As for [`Generator::try_next_id`](crate::Generator::try_next_id).
    pub fn try_next_id(&self) -> Result<HybridId> {
        self.issue_one(self.sequencer.take_without_waiting(1)?)
    }

    /// `count` IDs.
    ///
    /// # Errors
    ///
    /// `INVALID_ARGUMENT` above [`MAX_BATCH`](crate::MAX_BATCH), and otherwise as for
    /// [`next_id`](Self::next_id).
    pub fn next_ids(&self, count: usize) -> Result<Vec<HybridId>> {
        let mut ids = vec![HybridId::default(); batch_size(&Value::Integer(count as i128))?];
        self.fill(&mut ids)?;
        Ok(ids)
    }

    /// Fills a slice of [`HybridId`] or `u128` with IDs.
    ///
    /// # Errors
    ///
    /// As for [`next_id`](Self::next_id). The slice may then be partly written.
    pub fn fill<T: From<HybridId>>(&self, slots: &mut [T]) -> Result<()> {
        self.fill_while(slots, &mut || true).map(drop)
    }

    /// Splits an ID of this generator's layout into its fields, unmasking it if there is a key.
    ///
    /// # Errors
    ///
    /// `INVALID_ID` if it has more bits than the layout.
    pub fn parse(&self, id: impl Into<HybridId>) -> Result<HybridParts> {
        let id = id.into();
        Ok(HybridParts { id, ..self.layout.parse(self.mask.unmask(id)?)? })
    }

    /// [`HybridLayout::is_valid`], after unmasking the ID if there is a key.
    pub fn is_valid(&self, id: impl Into<HybridId>) -> bool {
        self.parse(id).is_ok_and(|parts| !clock::is_in_the_future(parts.timestamp_ms))
    }

    /// The node that the IDs carry. A random one is chosen anew in a forked child, and after a jump
    /// of the clock.
    pub fn node(&self) -> u32 {
        let choose = |_| random::with(|random| self.own_node(random)).ok();
        self.random_node.as_ref().and_then(choose).unwrap_or(self.fixed_node)
            | self.sequencer.home.node()
    }

    /// The part of the node that the sequencer does not carry.
    #[inline]
    fn own_node(&self, random: &mut Random) -> u32 {
        let nodes = 1 << self.layout.node_bits();
        self.random_node.as_ref().map_or(self.fixed_node, |node| node.get(random, nodes))
    }

    /// The layout of the IDs, which also encodes and decodes them.
    pub fn layout(&self) -> HybridLayout {
        self.layout
    }

    /// The scope, health and counts, as they are now.
    pub fn status(&self) -> Status<HybridId> {
        let last_id = (0..1000).find_map(|_| self.last.try_lock().ok()).and_then(|last| *last);
        Status { node: self.node(), ..self.sequencer.status(self.count.load(Relaxed), last_id) }
    }

    /// As [`Generator::close`](crate::Generator::close).
    pub fn close(&self) {
        self.sequencer.close();
    }

    pub(crate) fn next_id_instantly(&self) -> Option<HybridId> {
        self.issue_one(self.sequencer.take_instantly(1)?).ok()
    }

    pub(crate) fn fill_while<T: From<HybridId>>(
        &self,
        slots: &mut [T],
        go_on: &mut dyn FnMut() -> bool,
    ) -> Result<usize> {
        self.sequencer.fill(slots, go_on, |run, slots| self.issue(run, slots))
    }

    fn issue_one(&self, run: Run) -> Result<HybridId> {
        let mut slot = [HybridId::default()];
        self.issue(run, &mut slot).map(|()| slot[0])
    }

    fn issue<T: From<HybridId>>(&self, run: Run, slots: &mut [T]) -> Result<()> {
        let mut id = HybridId::default();
        for (slot, sequence) in slots.iter_mut().zip(run.first..) {
            let (node, noise) = random::with(|random| {
                let noise = match self.layout.noise_bits() {
                    0..=64 => u128::from(random.next_u64()),
                    _ => u128::from(random.next_u64()) << 64 | u128::from(random.next_u64()),
                };
                (u64::from(self.own_node(random)) | run.node, noise)
            })?;
            id = self.mask.mask(self.layout.assemble(run.tick, node, noise, sequence))?;
            *slot = id.into();
        }
        self.count.fetch_add(run.count, Relaxed);
        if let Ok(mut last) = self.last.try_lock() {
            *last = Some(id);
        }
        Ok(())
    }
}

fn wants_random_node(fields: &Fields) -> bool {
    let has_halves = fields.has("datacenter") || fields.has("worker");
    let is_random =
        |node: &Value| node.as_text().is_some_and(|text| text.eq_ignore_ascii_case(RANDOM_NODE));
    !has_halves && fields.get("node").map_or(cfg!(target_family = "wasm"), is_random)
}

impl fmt::Debug for HybridGenerator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HybridGenerator")
            .field("scope", &self.sequencer.home.scope())
            .field("node", &self.node())
            .field("layout", &self.layout)
            .finish_non_exhaustive()
    }
}
