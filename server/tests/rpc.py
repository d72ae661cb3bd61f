"""A gRPC client that knows only what the server's reflection tells it."""

import grpc
from google.protobuf import descriptor_pool, message_factory
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from harness import DEADLINE, KEY

SERVICE = "idgenerator.v1.IDGeneratorService"
HEALTH = "grpc.health.v1.Health"
# A fixed, small window, so that a stream which is not read soon stalls.
OPTIONS = [
    ("grpc.enable_http_proxy", 0),
    ("grpc.http2.bdp_probe", 0),
    ("grpc.use_local_subchannel_pool", 1),
]


class Rpc:
    def __init__(self, server, root_certificate=None):
        address = server.started["grpc"]
        if root_certificate:
            credentials = grpc.ssl_channel_credentials(root_certificate)
            self.channel = grpc.secure_channel(address, credentials, OPTIONS)
        else:
            self.channel = grpc.insecure_channel(address, OPTIONS)
        self.reflection = ProtoReflectionDescriptorDatabase(self.channel)
        self.pool = descriptor_pool.DescriptorPool(self.reflection)

    def stub(self, name, service_name=SERVICE):
        method = self.pool.FindServiceByName(service_name).methods_by_name[name]
        request = message_factory.GetMessageClass(method.input_type)
        response = message_factory.GetMessageClass(method.output_type)
        kind = self.channel.unary_stream if method.server_streaming else self.channel.unary_unary
        return kind(
            f"/{service_name}/{name}", request.SerializeToString, response.FromString
        ), request

    def __call__(self, name, service_name=SERVICE, key=KEY, **fields):
        stub, request = self.stub(name, service_name)
        metadata = [("authorization", f"Bearer {key}")] if key else []
        return stub(request(**fields), metadata=metadata, timeout=DEADLINE)

    def refusal(self, name, **options):
        """The status's name, and the server's own code."""
        try:
            reply = self(name, **options)
            if isinstance(reply, grpc.Call):
                list(reply)
        except grpc.RpcError as error:
            return error.code().name, dict(error.trailing_metadata()).get("error-code")
        return None
