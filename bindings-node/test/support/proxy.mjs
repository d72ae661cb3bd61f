import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * It is served by this thread, so it answers only while the event loop is free. `cut` ends it, and
 * while `isSilent` is set it drops what clients send.
 */
export async function startProxy(t, coordinator) {
  const url = new URL(coordinator);
  const [port, sockets, proxy] = [url.port, new Set(), { isSilent: false }];
  const server = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.on("data", (data) => proxy.isSilent || far.write(data)).on("end", () => far.end());
    far.pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  t.after(cut);
  url.port = server.address().port;
  return Object.assign(proxy, { url: url.href, cut });
}
