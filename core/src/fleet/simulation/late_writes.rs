//! A write that is on its way during a failover, and lands on a server that has forgotten its
//! rival.

use super::store::FakeStore;
use super::world::Sabotage;
use crate::fleet::holder::{Grant, Holder, Plan, View, Write};
use crate::fleet::settings::LeaseRequest;

const TTL_MS: u64 = 1000;

struct Scene {
    store: FakeStore,
    tokens: u128,
}

impl Scene {
    fn new() -> Self {
        let mut scene = Self { store: FakeStore::new(true, Sabotage::None), tokens: 0 };
        let (view, write) = scene.plan(&mut Holder::default(), 1).unwrap();
        assert!(scene.store.swap(&view, &write));
        scene
    }

    fn plan(&mut self, holder: &mut Holder, now_ms: u64) -> Option<(View, Write)> {
        let request = LeaseRequest {
            id_space: String::new(),
            ttl_ms: TTL_MS,
            nodes: 0..=0,
            preferred: None,
            max_drift_ms: 0,
            fresh_store: true,
        };
        self.tokens += 1;
        let view = self.store.read(holder.interest(), now_ms);
        let plan = holder.plan(&request, &view, now_ms..now_ms, self.tokens);
        let Ok(Plan::Write(write)) = plan else { return None };
        Some((view, write))
    }

    fn lease(&mut self, holder: &mut Holder, now_ms: u64) -> Option<Grant> {
        (0..4).find_map(|_| {
            let (view, write) = self.plan(holder, now_ms)?;
            holder.settle(&write, self.store.swap(&view, &write))
        })
    }

    /// What `holder` is granted at `rival_ms`, after the write that it planned at `plan_ms`.
    fn outrun(&mut self, holder: &mut Holder, plan_ms: u64, rival_ms: u64) -> Option<Grant> {
        self.store.replicate();
        let (view, late) = self.plan(holder, plan_ms).unwrap();
        self.lease(&mut Holder::default(), rival_ms).unwrap();
        self.store.fail_over();
        assert!(!self.store.swap(&view, &late));
        assert_eq!(Write::Node(0, self.store.read(None, rival_ms).nodes[0].1), late);
        self.lease(holder, rival_ms)
    }
}

#[test]
fn a_claim_that_landed_after_a_loss_grants_nothing() {
    assert_eq!(Scene::new().outrun(&mut Holder::default(), 10, 20), None);
}

#[test]
fn a_renewal_that_landed_after_a_loss_does_not_revive_its_lease() {
    let (mut scene, mut holder) = (Scene::new(), Holder::default());
    let ceiling_ms = scene.lease(&mut holder, 10).unwrap().ceiling_ms;
    assert_eq!(scene.outrun(&mut holder, ceiling_ms - 1, ceiling_ms + 1), None);
}

#[test]
fn a_claim_that_landed_after_a_backup_stands() {
    let (mut scene, mut holder) = (Scene::new(), Holder::default());
    let (view, claim) = scene.plan(&mut holder, 10).unwrap();
    scene.store.back_up();
    assert!(!scene.store.swap(&view, &claim));
    assert_eq!(scene.lease(&mut holder, 20).map(|grant| grant.ceiling_ms), Some(20 + TTL_MS));
}
