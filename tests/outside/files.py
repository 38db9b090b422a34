"""Other people's programs judge the bank, claim and Parquet files."""

import json
import subprocess
from decimal import Decimal
from pathlib import Path

import achkit
import duckdb
import pandas
import polars
import pyarrow.dataset
import pyarrow.parquet
from demo import Demo


def check_bank_files(demo: Demo) -> None:
    runs = demo.query(
        "{ payRuns { nodes { totals { byDeposit } bankFile { download { url } } } } }"
    )["payRuns"]["nodes"]
    files = [
        demo.fetch(demo.url.replace("/graphql", run["bankFile"]["download"]["url"]))
        for run in runs
    ]
    assert files[0].decode().strip() == demo.run("payroll", "ach", "--out", "-")
    for run, file in zip(runs, files, strict=True):
        verdict = achkit.validate(file.decode("ascii"))
        assert verdict["ok"], verdict
        (batch,) = achkit.parse(file.decode("ascii"))["batches"]
        cents = sum(entry["amount_cents"] for entry in batch["entries"])
        assert cents == Decimal(run["totals"]["byDeposit"]) * 100
    print(f"achkit: {len(files)} bank files are valid and match their runs")


def check_totals(demo: Demo, snapshot: Path) -> None:
    served = demo.query(
        "{ paymentTotals { gross net } ledgerBalances { account debits credits } }"
    )
    ledger = {balance["account"]: balance for balance in served["ledgerBalances"]}
    totals = (
        Decimal(served["paymentTotals"]["gross"]),
        Decimal(served["paymentTotals"]["net"]),
    )
    assert totals[1] > 0
    assert totals == (
        Decimal(ledger["WAGES"]["debits"]) - Decimal(ledger["WAGES"]["credits"]),
        Decimal(ledger["NET_PAY"]["credits"]) - Decimal(ledger["NET_PAY"]["debits"]),
    )
    queries = {
        "payments": "sum(gross), sum(net)",
        "ledger_lines": "sum(debit - credit) FILTER (account = 'WAGES'),"
        " sum(credit - debit) FILTER (account = 'NET_PAY')",
    }
    for table, sums in queries.items():
        read = duckdb.execute(
            f"SELECT {sums} FROM read_parquet(?)", [f"{snapshot}/{table}/*.parquet"]
        )
        assert read.fetchone() == totals, table
    print(f"DuckDB, GraphQL and the ledger agree: gross {totals[0]}, net {totals[1]}")


def check_parquet(demo: Demo, snapshot: Path) -> None:
    manifest = json.loads((snapshot / "manifest.json").read_text())
    files = [file for table in manifest["tables"] for file in table["files"]]
    for file in files:
        rows = pyarrow.parquet.read_table(snapshot / file["path"]).num_rows
        assert rows == file["rows"], file
    out = snapshot.parent.parent / "answer.parquet"
    demo.run("sql", "SELECT period, pay_date, net FROM payments", "--out", str(out))
    types = [str(kind) for kind in pyarrow.parquet.read_schema(out).types]
    assert types == ["string", "date32[day]", "decimal128(18, 2)"], types
    print(f"pyarrow: {len(files)} files have the rows that the manifest says")


def check_claims(demo: Demo, folder: Path) -> None:
    files = demo.query("{ claimFiles { nodes { kind download { url fileName } } } }")
    kinds = {file["kind"] for file in files["claimFiles"]["nodes"]}
    assert kinds == {"PROFESSIONAL", "INSTITUTIONAL"}, kinds
    for file in files["claimFiles"]["nodes"]:
        path = folder / file["download"]["fileName"]
        url = demo.url.replace("/graphql", file["download"]["url"])
        path.write_bytes(demo.fetch(url))
        # Its exit status is 1 for good and bad files alike.
        done = subprocess.run(
            ["x12valid", str(path)], check=False, capture_output=True, text=True
        )
        log = done.stdout + done.stderr
        assert f"{path}: OK" in log.splitlines() and "ERROR" not in log, log
        demo.run("import", "x12-answers", f"{path}.997")
    sent = demo.query("{ claims { nodes { status file { id } } } }")["claims"]["nodes"]
    statuses = {claim["status"] for claim in sent if claim["file"]}
    assert statuses == {"SYNTAX_ACCEPTED"}, statuses
    print("pyx12: the 837P and 837I files are valid, and its 999s were read back")


def check_readers(demo: Demo, snapshot: Path) -> None:
    current = (demo.data / "warehouse" / "current").resolve()
    assert current == snapshot.resolve()
    for table in json.loads((current / "manifest.json").read_text())["tables"]:
        folder = (current / table["files"][0]["path"]).parent
        counts = {
            len(duckdb.read_parquet(f"{folder}/*.parquet")),
            pyarrow.dataset.dataset(folder).to_table().num_rows,
            len(pandas.read_parquet(folder)),
            polars.read_parquet(folder).height,
        }
        assert counts == {table["rows"]}, table["name"]
    gross = Decimal(demo.query("{ paymentTotals { gross } }")["paymentTotals"]["gross"])
    assert pandas.read_parquet(current / "payments")["gross"].sum() == gross
    assert polars.read_parquet(current / "payments")["gross"].sum() == gross
    print("DuckDB, pyarrow, pandas and Polars open every table of the current snapshot")


def check_questions(demo: Demo, snapshot: Path) -> None:
    peer = duckdb.connect()
    for folder in snapshot.iterdir():
        if any(folder.glob("*.parquet")):
            peer.read_parquet(f"{folder}/*.parquet").create_view(folder.name)
    page = (Path(__file__).parents[2] / "docs" / "questions.md").read_text()
    questions = [rest.partition("```")[0] for rest in page.split("```sql\n")[1:]]
    out = demo.folder / "question.parquet"
    for question in questions:
        demo.run("sql", question, "--user", "analyst", "--out", str(out))
        ours = peer.read_parquet(str(out)).fetchall()
        assert ours and ours == peer.execute(question).fetchall(), question
    print(f"DuckDB gives the same answers to the {len(questions)} questions")


def check(demo: Demo) -> None:
    demo.settle()
    snapshot = Path(demo.run("snapshot"))
    check_readers(demo, snapshot)
    check_bank_files(demo)
    check_totals(demo, snapshot)
    check_parquet(demo, snapshot)
    check_questions(demo, snapshot)
    check_claims(demo, demo.folder)
