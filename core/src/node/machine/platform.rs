//! Signs that this process is one of many that share no files.

use std::path::Path;

use crate::doubt::Doubt;
use crate::options::environment;

/// A variable that a platform sets for the programs that it runs, and the platform.
type Sign = (&'static str, &'static str);

/// Here a missing node is refused. The list is closed, as a set-up that runs must go on running.
const REPLICAS: &[Sign] = &[
    ("KUBERNETES_SERVICE_HOST", "Kubernetes"),
    ("ECS_CONTAINER_METADATA_URI", "Amazon ECS"),
    ("ECS_CONTAINER_METADATA_URI_V4", "Amazon ECS"),
    ("AWS_LAMBDA_FUNCTION_NAME", "AWS Lambda"),
    ("K_SERVICE", "Cloud Run or Knative"),
    ("CLOUD_RUN_JOB", "Cloud Run"),
    ("GAE_INSTANCE", "App Engine"),
    ("WEBSITE_INSTANCE_ID", "Azure App Service"),
    ("CONTAINER_APP_NAME", "Azure Container Apps"),
    ("DYNO", "Heroku"),
    ("FLY_APP_NAME", "Fly.io"),
    ("FLY_MACHINE_ID", "Fly.io"),
    ("FLY_ALLOC_ID", "Fly.io"),
    ("NOMAD_ALLOC_ID", "Nomad"),
    ("CF_INSTANCE_GUID", "Cloud Foundry"),
    ("RENDER_INSTANCE_ID", "Render"),
    ("RAILWAY_REPLICA_ID", "Railway"),
    ("VERCEL_REGION", "Vercel"),
];

/// Here it is a doubt.
const MANY_HOSTS: &[Sign] = &[
    // Linux Consumption and Flex have no WEBSITE_INSTANCE_ID, and Flex has no worker runtime.
    ("LEGION_SERVICE_HOST", "Azure Functions"),
    ("FUNCTIONS_WORKER_RUNTIME", "Azure Functions"),
    ("FUNCTIONS_EXTENSION_VERSION", "Azure Functions"),
    ("CLOUD_RUN_WORKER_POOL", "Cloud Run"),
    ("DATABRICKS_RUNTIME_VERSION", "Databricks"),
    // Set by Spark's launch scripts, and by an executor for its Python workers.
    ("SPARK_ENV_LOADED", "Spark"),
    ("SPARK_LOCAL_DIRS", "Spark"),
    ("SPARK_AUTH_SOCKET_TIMEOUT", "Spark"),
    ("RAY_JOB_ID", "Ray"),
    ("RAY_RAYLET_PID", "Ray"),
    ("__DASK_PARENT_PID", "Dask"),
    ("AWS_BATCH_JOB_ID", "AWS Batch"),
    ("AZ_BATCH_NODE_ID", "Azure Batch"),
    ("SLURM_JOB_ID", "Slurm"),
];

/// Files that Docker, Podman, and systemd inside a container leave.
const CONTAINER_FILES: &[&str] = &["/.dockerenv", "/run/.containerenv", "/run/systemd/container"];
/// Linux gives the host's namespaces fixed numbers. Each has what to say of any other.
const HOST_NAMESPACES: &[(&str, &str, &str)] = &[
    ("/proc/self/ns/pid", "pid:[4026531836]", "it has its own process IDs"),
    ("/proc/self/ns/uts", "uts:[4026531838]", "it has its own host name"),
];
/// A hardened systemd service and WSL have namespaces, and are no containers.
const SANDBOX_VARIABLES: &[&str] = &["INVOCATION_ID", "WSL_DISTRO_NAME"];

fn is_set(variable: &str) -> bool {
    !matches!(environment::variable(variable), Ok(None))
}

fn first_of(signs: &[Sign]) -> Option<Sign> {
    signs.iter().copied().find(|(variable, _)| is_set(variable))
}

pub(super) fn with_replicas() -> Option<Sign> {
    first_of(REPLICAS)
}

pub(super) fn with_many_hosts() -> Option<Doubt> {
    first_of(MANY_HOSTS).map(|(variable, platform)| Doubt::Platform { variable, platform })
}

pub(super) fn container() -> Option<Doubt> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let file = CONTAINER_FILES.iter().copied().find(|file| Path::new(file).exists());
    let sign = file
        .or_else(|| is_set("container").then_some("the variable \"container\" is set"))
        .or_else(own_namespace)?;
    Some(Doubt::Container { sign })
}

/// The only sign under containerd.
fn own_namespace() -> Option<&'static str> {
    if SANDBOX_VARIABLES.iter().any(|variable| is_set(variable)) {
        return None;
    }
    HOST_NAMESPACES.iter().find_map(|&(link, hosts, sign)| {
        std::fs::read_link(link).is_ok_and(|ours| ours != Path::new(hosts)).then_some(sign)
    })
}
