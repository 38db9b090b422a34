"""A demo server on loopback, for the checks to share."""

import json
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SQL_SECONDS = 20


@dataclass
class Demo:
    program: list[str]
    folder: Path
    url: str
    token: str
    password: str
    sql_port: int
    certificate: Path
    process_id: int

    @property
    def data(self) -> Path:
        return self.folder / "data"

    def run(self, *arguments: str) -> str:
        done = subprocess.run(
            [*self.program, *arguments], check=True, stdout=subprocess.PIPE, text=True
        )
        return done.stdout.strip()

    def fetch(self, url: str, body: bytes | None = None) -> bytes:
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": "application/json",
        }
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(urllib.request.Request(url, body, headers)) as response:
            return bytes(response.read())

    def query(self, query: str, **variables: object) -> Any:
        body = json.dumps({"query": query, "variables": variables}).encode()
        answer = json.loads(self.fetch(self.url, body))
        assert "errors" not in answer, answer
        return answer["data"]

    def does(self, mutation: str, given: object, selection: str) -> Any:
        """Gives the payload's first field, which must come with no errors."""
        kind = mutation[0].upper() + mutation[1:] + "Input"
        fields = f"{mutation}(input: $given) {{ {selection} errors {{ message }} }}"
        payload = self.query(f"mutation($given: {kind}!) {{ {fields} }}", given=given)[
            mutation
        ]
        assert payload["errors"] == [], payload
        return payload[selection.split()[0]]

    def settle(self) -> None:
        """Waits for the jobs that a server queues as it starts, the last of which is a snapshot."""
        while True:
            jobs = self.query("{ jobs(first: 20) { nodes { kind finishedAt } } }")[
                "jobs"
            ]["nodes"]
            if any(job["kind"] == "snapshot" for job in jobs) and all(
                job["finishedAt"] for job in jobs
            ):
                return
            time.sleep(0.5)

    def county(self, name: str) -> str:
        found = self.query(
            f'{{ organizations(filter: {{ name: "{name}" }}) {{ nodes {{ id }} }} }}'
        )
        return str(found["organizations"]["nodes"][0]["id"])


def make_certificate(folder: Path) -> tuple[Path, Path]:
    certificate, key = folder / "sql.crt", folder / "sql.key"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"
    files = ["-out", str(certificate), "-keyout", str(key)]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    return certificate, key


@contextmanager
def serving(binary: str, folder: Path) -> Iterator[Demo]:
    program = [binary, "--data", str(folder / "data")]
    certificate, key = make_certificate(folder)
    command = [
        *program,
        "--sql-seconds",
        str(SQL_SECONDS),
        "demo",
        "--listen",
        "127.0.0.1:0",
    ]
    command += [
        "--sql-listen",
        "127.0.0.1:0",
        "--sql-certificate",
        str(certificate),
        "--sql-key",
        str(key),
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            printed: dict[str, str] = {}
            for line in server.stdout:
                label, _, value = line.partition(":")
                printed[label] = value.strip()
                if label == "Token":
                    break
            yield Demo(
                program,
                folder,
                printed["API"],
                printed["Token"],
                printed["Their password, shown only now"],
                int(printed["SQL"].rpartition(":")[2].partition("/")[0]),
                certificate,
                server.pid,
            )
        finally:
            server.terminate()
