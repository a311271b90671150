"""A real nats-server with JetStream, on a free loopback port."""
import json
import re
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from fixture import until

NATS_SERVER = shutil.which("nats-server") or shutil.which("nats-server", path="/usr/sbin")


class Broker:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="deltaplan-broker-"))
        self.port = -1

    def start(self):
        """Also starts it again, on the same port and data."""
        path = self.folder / "log"
        with open(path, "w") as log:
            command = [NATS_SERVER, "-js", "-sd", self.folder, "-a", "127.0.0.1", "-p", str(self.port)]
            self.process = subprocess.Popen(command, stderr=log)
        self.port = int(until(lambda: re.search(r"client connections on \S+:(\d+)", path.read_text()))[1])
        self.url = f"nats://127.0.0.1:{self.port}"
        return self

    def describe(self, stream):
        with socket.create_connection(("127.0.0.1", self.port)) as client, client.makefile() as lines:
            client.sendall(f"CONNECT {{}}\r\nSUB reply 1\r\nPUB $JS.API.STREAM.INFO.{stream} reply 0\r\n\r\n".encode())
            return json.loads(next(line for line in lines if line.startswith("{")))["state"]

    def kill(self):
        self.process.kill()
        self.process.wait()

    def close(self):
        self.kill()
        shutil.rmtree(self.folder)
