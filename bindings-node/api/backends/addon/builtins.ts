// A bundler that writes an ES module may leave no `require`, and one that traces files would copy
// whatever it sees read. Neither minds `getBuiltinModule`, which Node has had since 20.16.

const REQUIRED = {
  crypto: (): typeof import("node:crypto") => require("node:crypto"),
  fs: (): typeof import("node:fs") => require("node:fs"),
  module: (): typeof import("node:module") => require("node:module"),
  os: (): typeof import("node:os") => require("node:os"),
  path: (): typeof import("node:path") => require("node:path"),
  util: (): typeof import("node:util") => require("node:util"),
  worker_threads: (): typeof import("node:worker_threads") => require("node:worker_threads"),
  zlib: (): typeof import("node:zlib") => require("node:zlib"),
};

type Builtins = { [Name in keyof typeof REQUIRED]: ReturnType<(typeof REQUIRED)[Name]> };

export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return (process.getBuiltinModule?.(`node:${name}`) ?? REQUIRED[name]()) as Builtins[Name];
}
