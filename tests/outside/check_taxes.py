"""Compares 2025 federal withholding and FICA with python-taxes, on seeded random payments.

Usage: check_taxes.py ALMONER
"""

import json
import random
import sys
import tempfile
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal, setcontext
from pathlib import Path
from typing import Any

from demo import Demo, serving
from python_taxes.federal import medicare, social_security
from python_taxes.federal.income.payroll import automated

COUNT = 300
STATUSES = {"single": "single", "married": "married", "head_of_household": "hoh"}


@dataclass
class Provider:
    number: int
    minutes: int
    wage: Decimal
    earlier_wages: Decimal
    status: str
    two_jobs: bool
    credits: Decimal
    other_income: Decimal
    deductions: Decimal
    extra: Decimal


def invent(number: int, draw: random.Random) -> Provider:
    def sometimes(most: int) -> Decimal:
        return Decimal(draw.randint(1, most * 100) * (draw.random() < 0.3)) / 100

    # Some are near the Social Security wage base, and some near the higher Medicare rate.
    earlier = draw.choice([0, 0, 0, 173_000, 197_000]) + sometimes(4000)
    # python-taxes lets unused credits eat into the extra amount, which worksheet 1A
    # of Publication 15-T does not, so nobody has both.
    credits = sometimes(4000)
    return Provider(
        number=number,
        minutes=draw.randint(1, 660),
        wage=Decimal(draw.randint(1700, 6000)) / 100,
        earlier_wages=earlier,
        status=draw.choice(list(STATUSES)),
        two_jobs=draw.random() < 0.3,
        credits=credits,
        other_income=sometimes(60_000),
        deductions=sometimes(10_000),
        extra=Decimal(0) if credits else sometimes(1),
    )


def load(demo: Demo, folder: str, providers: list[Provider]) -> None:
    def file(kind: str, header: str, rows: list[str]) -> None:
        path = Path(folder) / f"{kind}.csv"
        path.write_text("\n".join([header, *rows]))
        demo.run("import", kind, str(path))

    def each(header: str, row: str) -> tuple[str, list[str]]:
        rows = [("{number},{number}," + row).format(**vars(p)) for p in providers]
        return f"case_number,provider_number,{header}", rows

    file(
        "people",
        "county,first_name,last_name,birth_date,ssn,case_number,provider_number,starts_on",
        [
            f"Alpine,{name},Invented,1970-01-01,{ssn}{p.number},{numbers},2025-01-01"
            for p in providers
            for name, ssn, numbers in [
                ("R", 401, f"{p.number},"),
                ("P", 402, f",{p.number}"),
            ]
        ],
    )
    file(
        "wage-rates",
        "county,starts_on,hourly_wage,maximum_wage",
        ["Alpine,2025-01-01,17,60"],
    )
    file(
        "authorizations",
        "case_number,program,starts_on,monthly_hours",
        [f"{p.number},PCSP,2025-01-01,283" for p in providers],
    )
    file(
        "assignments",
        *each(
            "relationship,starts_on,live_in,hourly_wage", "other,2025-01-01,yes,{wage}"
        ),
    )
    file(
        "tax-elections",
        *each(
            "starts_on,w4_status,w4_two_jobs,w4_credits,w4_other_income,w4_deductions,w4_extra",
            "2025-01-01,{status},{two_jobs},{credits},{other_income},{deductions},{extra}",
        ),
    )
    file(
        "year-to-date",
        *each(
            "year,quarter,gross,fica_wages", "2025,1,{earlier_wages},{earlier_wages}"
        ),
    )


def mutate(demo: Demo, call: str, selection: str) -> Any:
    answer = demo.query(
        f"mutation {{ it: {call} {{ {selection} errors {{ message }} }} }}"
    )["it"]
    assert not answer["errors"], answer
    return answer


def accept(demo: Demo, provider: Provider) -> str:
    found = demo.query(
        f'{{ providers(filter: {{ number: "000{provider.number}" }}) {{ nodes {{ assignments {{ nodes {{ id }} }} }} }} }}'
    )
    job = found["providers"]["nodes"][0]["assignments"]["nodes"][0]["id"]
    opened = mutate(
        demo,
        f'openTimesheet(input: {{ assignmentId: "{job}", period: "2025-06-B" }})',
        "timesheet { number }",
    )
    days = " ".join(
        f'{{ date: "2025-06-{day}", serviceMinutes: {provider.minutes} }}'
        for day in range(16, 26)
    )
    paper = f'number: "{opened["timesheet"]["number"]}", days: [{days}], providerSigned: true, recipientSigned: true'
    sheet = mutate(
        demo, f"receivePaperTimesheet(input: {{ {paper} }})", "timesheet { id status }"
    )["timesheet"]
    if sheet["status"] == "HELD":
        mutate(demo, f'releaseTimesheet(input: {{ timesheetId: "{sheet["id"]}" }})', "")
    return str(sheet["id"])


def expected(provider: Provider, gross: Decimal) -> dict[str, Decimal]:
    earlier = provider.earlier_wages
    taxes = {
        "socialSecurity": social_security.withholding(gross, earlier, tax_year=2025),
        "medicare": medicare.required_withholding(gross, earlier),
        "federalIncomeTax": automated.employer_withholding(
            taxable_wages=gross,
            pay_frequency="semimonthly",
            filing_status=STATUSES[provider.status],
            multiple_jobs=provider.two_jobs,
            tax_credits=provider.credits,
            other_income=provider.other_income,
            deductions=provider.deductions,
            extra_withholding=provider.extra,
            tax_year=2025,
        ),
    }
    # On the payment that passes $200,000, python-taxes puts the higher rate on all
    # of it. 26 USC 3102(f) puts it on the excess alone.
    if earlier < 200_000 < earlier + gross:
        del taxes["medicare"]
    else:
        # python-taxes can withhold more than the payment has.
        left = gross - taxes["socialSecurity"] - taxes["medicare"]
        taxes["federalIncomeTax"] = min(taxes["federalIncomeTax"], left)
    return taxes


def main(binary: str) -> None:
    # python-taxes rounds as the context says, and its rates pass through floats.
    setcontext(Context(prec=12, rounding=ROUND_HALF_UP))
    draw = random.Random(2025)
    providers = [invent(880_001 + index, draw) for index in range(COUNT)]
    with tempfile.TemporaryDirectory() as folder, serving(binary, Path(folder)) as demo:
        load(demo, folder, providers)
        sheets = [accept(demo, provider) for provider in providers]
        demo.run("payroll", "run", "--county", "Alpine", "--pay-date", "2025-07-07")
        for provider, sheet in zip(providers, sheets, strict=True):
            amounts = "amounts { gross socialSecurity medicare federalIncomeTax }"
            found = demo.query(
                f"{{ timesheet(id: {json.dumps(sheet)}) {{ payment {{ statement {{ {amounts} }} }} }} }}"
            )
            ours = {
                name: Decimal(amount)
                for name, amount in found["timesheet"]["payment"]["statement"][
                    "amounts"
                ].items()
            }
            for name, theirs in expected(provider, ours["gross"]).items():
                assert ours[name] == theirs, (name, ours, theirs, provider)
    print(f"python-taxes: {COUNT} payments agree")


if __name__ == "__main__":
    main(*sys.argv[1:])
