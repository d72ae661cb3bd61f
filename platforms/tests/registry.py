"""An npm registry on loopback that serves a folder of tarballs."""

import base64
import contextlib
import hashlib
import json
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote


def documents_of(tarball, url):
    with tarfile.open(tarball) as archive:
        manifest = json.load(archive.extractfile("package/package.json"))
    name, version, contents = manifest["name"], manifest["version"], tarball.read_bytes()
    digest = base64.b64encode(hashlib.sha512(contents).digest()).decode()
    manifest["dist"] = {"tarball": f"{url}/-/{tarball.name}", "integrity": f"sha512-{digest}"}
    listing = {"name": name, "dist-tags": {"latest": version}, "versions": {version: manifest}}
    return {f"/{name}": json.dumps(listing).encode(), f"/-/{tarball.name}": contents}


@contextlib.contextmanager
def serving(folder):
    documents = {}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = documents.get(unquote(self.path))
            self.send_response(200 if body else 404)
            self.end_headers()
            self.wfile.write(body or b"{}")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        url = f"http://127.0.0.1:{server.server_port}"
        for tarball in folder.glob("*.tgz"):
            documents |= documents_of(tarball, url)
        threading.Thread(target=server.serve_forever).start()
        try:
            yield url
        finally:
            server.shutdown()
