//! The node of a host that is given none.
//!
//! It is the host's address plus a hash. Processes that agree on what is hashed and have neighbouring
//! addresses never share a node, and any others do so by chance. So the hash takes in as little as
//! it can, but all that tells apart two processes with one address and different state files.

use std::path::{Path, PathBuf};

use super::address::{self, Address};
use super::platform;
use crate::fork::ForkSafeLock;
use crate::home::folder::{self, Lifetime, Location};
use crate::home::state_file;
use crate::node::{Node, Wanted};
use crate::options::settings::Storage;
use crate::{Result, hash, os, random};

#[derive(Clone)]
struct Choice {
    position: u64,
    /// In words, what the position was made from.
    basis: String,
    default_folder: Option<PathBuf>,
}

/// A process keeps what it chose for each place of its state, whatever becomes of its address.
static CHOICES: ForkSafeLock<Vec<(String, Choice)>> = ForkSafeLock::new(Vec::new());

pub(super) fn node(wanted: Wanted<'_>) -> Result<Node> {
    let storage = Storage::from_fields(wanted.fields)?;
    let place = match storage.shared {
        // A worker that has changed its user has another default folder.
        true => {
            let state_dir = storage.state_dir.and_then(|it| std::path::absolute(it).ok());
            format!("{:?}", (user(), state_dir, storage.durable))
        }
        // Forked children share only the words that their parent had.
        false => wanted.id_space.to_owned(),
    };
    let known =
        |all: &[(String, Choice)]| all.iter().find(|it| it.0 == place).map(|it| it.1.clone());
    let choice = match CHOICES.with(|all| known(all)) {
        Some(choice) => choice,
        None => {
            let choice = choose(storage)?;
            // Of two threads that got here, the first decides.
            CHOICES.with(|all| {
                all.push((place.clone(), choice.clone()));
                known(all).unwrap_or(choice)
            })
        }
    };
    let Choice { position, basis, default_folder } = choice;
    Ok(Node { default_folder, ..Node::automatic(position, wanted.bits, &basis) })
}

fn choose(storage: Storage<'_>) -> Result<Choice> {
    if !storage.shared {
        let (position, basis) = (random::from_system()? as u64, "random for this process".into());
        return Ok(Choice { position, basis, default_folder: None });
    }
    let usable =
        |location: &Location, _| state_file::try_folder(location).map(|()| location.clone());
    // A folder that is passed over is no danger here: its users have another node.
    let state_dir = storage.state_dir.map(Path::new);
    let locations = folder::locations(state_dir, "*.state")?;
    let location = folder::open_first(&locations, Lifetime::of(storage), usable).opened?;
    let (position, basis) = position_of(&location);
    let default_folder = (!location.is_named).then(|| location.folder().to_owned());
    Ok(Choice { position, basis, default_folder })
}

fn position_of(location: &Location) -> (u64, String) {
    let (folder, user, boot) = (location.folder(), user(), os::boot_id());
    let by_folder = |facts: &str| scatter(&format!("{facts} {user} {}", identity_of(folder)));
    // The instances of such a platform may all be given one address.
    let is_serverless = platform::detect().is_some_and(platform::Platform::shares_variables);
    let address = address::of_default_route().filter(|_| !is_serverless);
    let link = address.as_ref().map(Link::of);
    let (Some(Address { interface, ip, prefix_bits }), Some(Link::Own | Link::Container)) =
        (address, link)
    else {
        let position = by_folder(&format!("{boot:?} {}", os::hostname()));
        return (position, "from the host's name, its boot and the state folder".into());
    };

    let is_in_home = !location.is_named && folder::is_in_home(folder);
    let (facts, is_folder_known, also) = match link {
        // Every host gives its containers the same addresses. Their folders are their own, unless
        // systemd runs in one, and gives each service a /var/tmp.
        Some(Link::Container) => {
            let network = u64::from(ip.to_bits()) >> (32 - prefix_bits);
            let facts = format!("{network} {boot:?} {}", folder.display());
            let is_only_one = is_in_home || !location.is_named && !platform::is_service();
            (facts, is_only_one && boot.is_some(), ", the host's boot")
        }
        // A container on the host's network has the host's address, and a sandbox its own /var/tmp.
        _ => ((ip.to_bits() >> 8).to_string(), is_in_home && !platform::is_container(), ""),
    };
    let (offset, last) = match is_folder_known {
        true => (scatter(&format!("{facts} {user}")), " and the user"),
        false => (by_folder(&facts), ", the user and the state folder"),
    };
    (offset.wrapping_add(ip.to_bits().into()), format!("from {ip} on {interface}{also}{last}"))
}

/// Whose an address is.
#[derive(Clone, Copy)]
enum Link {
    /// The host's, on a network of hosts.
    Own,
    /// A container's, on a network within one host.
    Container,
    /// A VPN's or a rootless container's, which any other may have too.
    Tunnel,
}

impl Link {
    fn of(#[cfg_attr(not(target_os = "linux"), expect(unused))] address: &Address) -> Self {
        #[cfg(target_os = "linux")]
        let driver = os::driver_of(&address.interface);
        #[cfg(not(target_os = "linux"))]
        let driver = None::<String>;
        match driver.as_deref() {
            Some("veth" | "netkit") => Self::Container,
            Some("tun") => Self::Tunnel,
            _ => Self::Own,
        }
    }
}

/// A hash whose every bit depends on all of `facts`, by the last step of SplitMix64.
fn scatter(facts: &str) -> u64 {
    let mut bits = hash::stable(facts);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// The user as the host knows them: root in a rootless container is whoever started it.
#[cfg(unix)]
fn user() -> String {
    let (inner, map) = (u64::from(os::user_id()), std::fs::read_to_string("/proc/self/uid_map"));
    let outer = map.unwrap_or_default().lines().find_map(|line| {
        let mut numbers = line.split_whitespace().map_while(|number| number.parse::<u64>().ok());
        let (first_inner, first_outer, count) = (numbers.next()?, numbers.next()?, numbers.next()?);
        inner.checked_sub(first_inner).filter(|&index| index < count).map(|it| first_outer + it)
    });
    outer.unwrap_or(inner).to_string()
}

#[cfg(windows)]
fn user() -> String {
    os::home_folder().ok().flatten().unwrap_or_default().display().to_string()
}

/// What differs between two folders of one path, and is the same for all who share one.
fn identity_of(folder: &Path) -> String {
    #[cfg(unix)]
    let place = {
        use std::os::unix::fs::MetadataExt;
        folder.metadata().map(|it| format!("{} {}", it.dev(), it.ino())).unwrap_or_default()
    };
    #[cfg(windows)]
    let place = folder.display();
    format!("{place} {}", folder::created_ns(folder).unwrap_or(0))
}
