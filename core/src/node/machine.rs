//! Node numbers read from the machine: its name, its address or a variable.

use std::net::Ipv4Addr;

use super::{Node, NodeSource};
use crate::ErrorCode::InvalidConfig;
use crate::error::{Quoted, error};
use crate::options::environment;
use crate::timeline::max_of;
use crate::{Result, Value, os, warning};

/// Bridges and tunnels, whose addresses repeat from host to host.
const VIRTUAL_INTERFACES: &[&str] = &[
    "docker",
    "br-",
    "veth",
    "virbr",
    "cni",
    "flannel",
    "cali",
    "cilium",
    "kube-",
    "lxc",
    "lxd",
    "podman",
    "vboxnet",
    "vmnet",
    "tun",
    "utun",
    "tailscale",
];

pub(super) fn default_node() -> Result<Node> {
    match environment::replica_platform() {
        None => Ok(Node::new(0, "the default, unique on this host only")),
        Some((variable, platform)) => Err(error!(
            InvalidConfig,
            "no node is given, and {variable} shows that this runs on {platform}, where replicas \
             would make the same IDs: give each replica its own node (RIMEID_NODE), set a \
             coordinator (RIMEID_COORDINATOR), or use UUIDv7 or text IDs, which need neither"
        )),
    }
}

pub(super) fn read(source: &NodeSource, name: &str, bits: u32) -> Result<Node> {
    match source {
        NodeSource::Hostname => from_hostname(&os::hostname(), name, bits),
        NodeSource::Ip => from_addresses(&addresses()?, name, bits),
        NodeSource::Env(variable) => {
            let origin = format!("the variable {}", Quoted(variable));
            let value = environment::variable(variable)?.ok_or_else(|| {
                error!(InvalidConfig, "{name} is to come from {origin}, which is not set: set it")
            })?;
            number_from(&value, origin, name, bits)
        }
    }
}

fn number_from(text: &str, origin: String, name: &str, bits: u32) -> Result<Node> {
    let name = format!("the {name} in {origin}");
    let number = Value::from(text).to_integer(&name, 0..=max_of(bits), InvalidConfig)?;
    Ok(Node::new(number, format!("from {origin}")))
}

fn from_hostname(hostname: &str, name: &str, bits: u32) -> Result<Node> {
    let label = hostname.split('.').next().unwrap_or_default();
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    let origin = format!("the host name {}", Quoted(hostname));
    // Digits that end a random suffix, as in a Deployment's `web-5d8f9c7b6-x2k47` or a container's
    // hexadecimal name, would be a guess.
    let looks_random = !stem.ends_with(['-', '_']) && stem.contains(|c: char| c.is_ascii_digit());
    if stem.len() == label.len() || looks_random {
        return Err(error!(
            InvalidConfig,
            "{name} is to come from {origin}, which does not end in an ordinal as web-3 does: give \
             a number instead"
        ));
    }
    number_from(&label[stem.len()..], origin, name, bits)
}

struct Address {
    interface: String,
    ip: Ipv4Addr,
    prefix_bits: u32,
}

fn addresses() -> Result<Vec<Address>> {
    let interfaces = if_addrs::get_if_addrs()
        .map_err(|cause| error!(InvalidConfig, "the network interfaces can't be read: {cause}"))?;
    let addresses = interfaces.into_iter().filter_map(|interface| match interface.addr {
        if_addrs::IfAddr::V4(v4) => {
            Some(Address { interface: interface.name, ip: v4.ip, prefix_bits: v4.prefixlen.into() })
        }
        if_addrs::IfAddr::V6(_) => None,
    });
    Ok(addresses.collect())
}

fn from_addresses(addresses: &[Address], name: &str, bits: u32) -> Result<Node> {
    let is_candidate = |address: &&Address| {
        // Pod networks also use the shared range, 100.64.0.0/10.
        (address.ip.is_private() || matches!(address.ip.octets(), [100, 64..128, ..]))
            && !VIRTUAL_INTERFACES.iter().any(|prefix| address.interface.starts_with(prefix))
    };
    let candidates: Vec<_> = addresses.iter().filter(is_candidate).collect();
    let [Address { interface, ip, prefix_bits }] = candidates[..] else {
        let found: Vec<_> = candidates.iter().map(|address| address.ip.to_string()).collect();
        return Err(error!(
            InvalidConfig,
            "{name} \"ip\" needs exactly one private IPv4 address, and this host has {}: give a \
             number instead",
            if found.is_empty() { "none".into() } else { found.join(" and ") }
        ));
    };
    if Ipv4Addr::BITS - prefix_bits > bits {
        warning::once(
            "subnet",
            format_args!(
                "{name} is the low {bits} bits of {ip}/{prefix_bits}, but the subnet is wider, so \
                 another host in it can get the same node: use a smaller subnet or a coordinator"
            ),
        );
    }
    let origin = format!("from the address {ip}/{prefix_bits} on {interface}");
    Ok(Node::new(u64::from(ip.to_bits()) & max_of(bits), origin))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_name_gives_its_ordinal() {
        for (hostname, node) in
            [("web-3", 3), ("web-0.web.svc", 0), ("db007", 7), ("s3-api-12", 12)]
        {
            assert_eq!(from_hostname(hostname, "node", 10).unwrap().number, node, "{hostname}");
        }
    }

    #[test]
    fn a_host_name_without_a_fitting_ordinal_is_refused() {
        for hostname in ["", "web", "web.zone1", "web-1024", "web-5d8f9c7b6-xkcd7", "3f4e8a9b0c12"]
        {
            let error = from_hostname(hostname, "node", 10).unwrap_err();
            assert_eq!(error.code(), InvalidConfig, "{hostname}");
        }
    }

    fn node_of(interfaces: &[(&str, &str)]) -> Result<u32> {
        let address = |(interface, ip): &(&str, &str)| Address {
            interface: interface.to_string(),
            ip: ip.parse().unwrap(),
            prefix_bits: 22,
        };
        let addresses: Vec<_> = interfaces.iter().map(address).collect();
        from_addresses(&addresses, "node", 10).map(|node| node.number)
    }

    #[test]
    fn an_address_gives_its_low_bits_and_bridges_are_ignored() {
        let host = [("lo", "127.0.0.1"), ("docker0", "172.17.0.1"), ("eth0", "10.1.6.9")];
        assert_eq!(node_of(&host), Ok(2 * 256 + 9));
        assert_eq!(node_of(&[("eth0", "100.64.0.5")]), Ok(5));
    }

    #[test]
    fn no_private_address_or_two_is_refused() {
        assert!(node_of(&[("eth0", "203.0.113.7")]).unwrap_err().to_string().contains("none"));
        let two = node_of(&[("eth0", "10.0.0.1"), ("eth1", "192.168.0.2")]).unwrap_err();
        assert!(two.to_string().contains("10.0.0.1 and 192.168.0.2"));
    }
}
