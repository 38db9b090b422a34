"""A scheduled report goes to a real OpenSSH server on loopback."""

import getpass
import hashlib
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from demo import Demo

HOST_KEYS = ["ed25519", "rsa", "ecdsa"]
DELIVERY = "id status attempts problem deliveredTo reportRun { id checksum }"


def make_key(path: Path, kind: str) -> str:
    subprocess.run(["ssh-keygen", "-q", "-N", "", "-t", kind, "-f", path], check=True)
    return path.with_suffix(".pub").read_text()


@contextmanager
def openssh(folder: Path, port: int) -> Iterator[None]:
    settings = [f"HostKey {folder / kind}" for kind in HOST_KEYS] + [
        f"ListenAddress 127.0.0.1:{port}",
        f"AuthorizedKeysFile {folder / 'authorized'}",
        "PasswordAuthentication no",
        "KbdInteractiveAuthentication no",
        "StrictModes no",
        "UsePAM yes",
        "PidFile none",
        "Subsystem sftp internal-sftp",
        "ForceCommand internal-sftp",
        "DisableForwarding yes",
    ]
    (folder / "config").write_text("\n".join(settings))
    command = [
        shutil.which("sshd") or "/usr/sbin/sshd",
        "-D",
        "-e",
        "-f",
        str(folder / "config"),
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            first = server.stderr.readline()
            assert "Server listening" in first, first
            yield
        finally:
            server.terminate()


def settled(demo: Demo, delivery: Any) -> Any:
    deadline = time.monotonic() + 180
    while delivery["status"] == "QUEUED":
        assert time.monotonic() < deadline
        time.sleep(0.3)
        delivery = demo.query(
            f'{{ node(id: "{delivery["id"]}") {{ ... on ReportDelivery {{ {DELIVERY} }} }} }}'
        )["node"]
    return delivery


def first_delivery(demo: Demo, schedule: str) -> Any:
    """The server looks at its schedules once a minute."""
    query = f'{{ reportDeliveries(filter: {{ reportScheduleId: "{schedule}" }}) {{ nodes {{ {DELIVERY} }} }} }}'
    deadline = time.monotonic() + 180
    while not (found := demo.query(query)["reportDeliveries"]["nodes"]):
        assert time.monotonic() < deadline
        time.sleep(1)
    return settled(demo, found[0])


def check(demo: Demo) -> None:
    folder, secrets = demo.folder / "ssh", demo.data / "secrets"
    inbox = folder / "in box"
    inbox.mkdir(parents=True)
    secrets.mkdir(exist_ok=True)
    host_keys = [make_key(folder / kind, kind) for kind in HOST_KEYS]
    client_keys = [make_key(secrets / kind.upper(), kind) for kind in HOST_KEYS]
    (folder / "authorized").write_text("".join(client_keys))
    stranger = make_key(secrets / "STRANGER", "ed25519")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]

    def destination(host_key: str, secret: str) -> str:
        server = {
            "host": "127.0.0.1",
            "port": port,
            "username": getpass.getuser(),
            "hostKey": host_key,
            "secretName": secret,
        }
        given = {"name": "State SFTP server", "folder": str(inbox), "sftp": server}
        return str(
            demo.does("recordReportDestination", given, "reportDestination { id }")[
                "id"
            ]
        )

    def then(mutation: str, given: object) -> Any:
        return settled(
            demo, demo.does(mutation, given, f"reportDelivery {{ {DELIVERY} }}")
        )

    def disclosures() -> list[str]:
        events = demo.query(
            '{ auditEvents(filter: { action: "download" }, first: 100) { nodes { note } } }'
        )
        return [
            event["note"]
            for event in events["auditEvents"]["nodes"]
            if "sftp://" in event["note"]
        ]

    to = destination(stranger, "ED25519")
    schedule = {
        "name": "Register",
        "report": "payroll_register",
        "frequency": "YEARLY",
        "format": "PDF",
        "reportDestinationId": to,
    }
    delivery = first_delivery(
        demo, demo.does("scheduleReport", schedule, "reportSchedule { id }")["id"]
    )
    assert delivery["status"] == "RETRYING" and "cannot reach" in delivery["problem"], (
        delivery
    )
    again, run = {"reportDeliveryId": delivery["id"]}, delivery["reportRun"]

    with openssh(folder, port):
        for host_key, secret, why in [
            (stranger, "ED25519", "not the pinned one"),
            (host_keys[0], "STRANGER", "refused"),
        ]:
            destination(host_key, secret)
            delivery = then("retryReportDelivery", again)
            assert delivery["status"] == "FAILED" and why in delivery["problem"], (
                delivery
            )
        assert not list(inbox.iterdir()) and not disclosures()

        destination(host_keys[0], "ED25519")
        assert then("retryReportDelivery", again)["status"] == "DELIVERED"
        by_hand = {"reportRunId": run["id"], "reportDestinationId": to}
        for host_key, kind in zip(host_keys[1:], HOST_KEYS[1:], strict=True):
            destination(host_key, kind.upper())
            delivery = then("deliverReport", by_hand)
            assert delivery["status"] == "DELIVERED", delivery
        sums = [
            hashlib.sha256(file.read_bytes()).hexdigest() for file in inbox.iterdir()
        ]
        assert sums == [run["checksum"]] * 3 and len(disclosures()) == 3

        # A state file keeps its name: sending it twice is harmless, and another is never put over it.
        asked = {
            "report": "cal_oar_19",
            "parameters": [{"name": "period", "value": "2026-01"}],
        }
        job = demo.does("runReport", asked, "job { id }")
        made = demo.query(
            f'{{ job(id: "{job["id"]}", waitSeconds: 60) {{ result {{ id }} }} }}'
        )
        by_hand["reportRunId"] = made["job"]["result"]["id"]
        assert [then("deliverReport", by_hand)["status"] for _ in range(2)] == [
            "DELIVERED"
        ] * 2
        (state_file,) = inbox.glob("CalOAR19*")
        state_file.write_text("another")
        assert "already there" in then("deliverReport", by_hand)["problem"]
        assert state_file.read_text() == "another"
    print(
        "OpenSSH: reports arrive whole with each kind of key, and only at the pinned host"
    )
