//! A write that is on its way during a loss, and lands on a server that has forgotten its rival.
//! The storm seldom lines that up.

use super::process::session;
use super::server::Kind;
use super::world::{self, TTL_MS, sleep, world};
use crate::fleet::holder::{Grant, Holder, Plan, Write};
use crate::fleet::session::{Session, TimedView};
use crate::fleet::settings::LeaseRequest;

/// Runs `scene` on a Redis whose one node has been leased and freed.
fn on_one_node(scene: fn(&mut Session, &mut Holder)) {
    world::run(0, Kind::Redis, move || {
        let request = LeaseRequest { fresh_store: true, ..LeaseRequest::for_tests(1, TTL_MS) };
        let (mut session, mut first) = (session(request), Holder::default());
        lease(&mut session, &mut first).unwrap();
        session.release(first, 0).unwrap();
        scene(&mut session, &mut Holder::default());
    });
}

fn lease(session: &mut Session, holder: &mut Holder) -> Option<Grant> {
    session.lease(holder, drop).ok()
}

/// Plans the holder's next write, and sends it only after `meanwhile`. It lands, unconfirmed.
fn land_late(session: &mut Session, holder: &mut Holder, meanwhile: impl FnOnce(&mut Session)) {
    let TimedView { snapshot, view, local_ms } = session.look(holder.interest()).unwrap();
    let plan = holder.plan(&session.request, &view, local_ms, 7);
    let Ok(Plan::Write(late @ Write::Node(node, record))) = plan else { panic!("{plan:?}") };
    meanwhile(session);
    assert_eq!(session.write(&snapshot, &late), Ok(false));
    assert_eq!(session.look(None).unwrap().view.nodes, [(node, record)]);
}

fn forget_a_rival(session: &mut Session) {
    world(|it| it.server.replicate());
    lease(session, &mut Holder::default()).unwrap();
    world(|it| it.server.fail_over());
}

#[test]
fn a_claim_that_landed_after_a_loss_grants_nothing() {
    on_one_node(|session, holder| {
        land_late(session, holder, forget_a_rival);
        assert_eq!(lease(session, holder), None);
    });
}

#[test]
fn a_renewal_that_landed_after_a_loss_does_not_revive_its_lease() {
    on_one_node(|session, holder| {
        lease(session, holder).unwrap();
        sleep(TTL_MS / 2);
        land_late(session, holder, |session| {
            sleep(TTL_MS / 2);
            forget_a_rival(session);
        });
        assert_eq!(lease(session, holder), None);
    });
}

#[test]
fn a_claim_that_landed_after_a_backup_stands() {
    on_one_node(|session, holder| {
        land_late(session, holder, |_| world(|it| it.server.back_up()));
        assert!(lease(session, holder).is_some());
    });
}

#[test]
fn a_stamp_that_landed_after_a_second_loss_does_not_hide_it() {
    world::run(0, Kind::Database, || {
        let [mut late, mut other] = [(); 2].map(|()| session(LeaseRequest::for_tests(1, TTL_MS)));
        lease(&mut other, &mut Holder::default()).unwrap();
        world(|it| it.server.empty());
        let TimedView { snapshot, view, local_ms } = late.look(None).unwrap();
        let plan = Holder::default().plan(&late.request, &view, local_ms, 7);
        let Ok(Plan::Write(write)) = plan else { panic!("{plan:?}") };

        while lease(&mut other, &mut Holder::default()).is_none() {}
        world(|it| it.server.empty());
        assert_eq!(late.write(&snapshot, &write), Ok(false));
        assert_eq!(lease(&mut late, &mut Holder::default()), None);
    });
}
