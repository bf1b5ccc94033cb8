import datetime
from typing import Literal

from django.http import HttpResponse
from ninja import Field, Query, Router, Schema

from backend.accounts.auth import ApiRequest
from backend.core.downloads import download
from backend.core.openapi import answers, answers_file
from backend.core.problems import json_response
from backend.maintenance import reports
from backend.maintenance.api.common import BASE, SEARCHED, TAGS, reading
from backend.maintenance.books import Ledger
from twin.formats.export import XLSX_TYPE
from twin.formats.maintenance_report import dump_report
from twin.maintenance.assets import Asset
from twin.maintenance.periods import Length, Period, moment, period_of
from twin.maintenance.report import Figures, Report, faults_in, figures_of

router = Router(tags=TAGS)


class Scope(Schema):
    asset: str = Field("", description="Only this asset, with what it holds")

    def asset_in(self, ledger: Ledger) -> Asset | None:
        return ledger.asset(self.asset) if self.asset else None


class ReportWish(Scope):
    length: Length = "day"
    date: datetime.date | None = Field(
        None, lt=datetime.date(9999, 1, 1), description="Any in the period; else the twin's today"
    )

    def period_in(self, ledger: Ledger) -> Period:
        return period_of(self.length, self.date or moment(ledger.stint.now_s).date())


_FIGURES = answers(Figures, {200: "The figures", **SEARCHED})


@router.get(f"{BASE}/reliability", openapi_extra=_FIGURES)
def reliability_figures(request: ApiRequest, twin_id: str, scope: Query[Scope]) -> HttpResponse:
    """MTBF, MTTR, availability and the most frequent faults, over all that the twin has run."""
    ledger = reading(request, twin_id)
    seen = reports.watches(ledger, scope.asset_in(ledger))
    return json_response(figures_of(seen, reports.ALWAYS))


@router.get(f"{BASE}/report", openapi_extra=answers(Report, {200: "The report", **SEARCHED}))
def maintenance_report(request: ApiRequest, twin_id: str, wish: Query[ReportWish]) -> HttpResponse:
    """Of a day, a month, a quarter or a year of the twin's calendar."""
    ledger = reading(request, twin_id)
    period, asset = wish.period_in(ledger), wish.asset_in(ledger)
    return json_response(reports.report_of(ledger, period, asset, reports.watches(ledger, asset)))


_WORKBOOK = answers_file(XLSX_TYPE, {200: "The workbook", **SEARCHED})


@router.get(f"{BASE}/report.xlsx", openapi_extra=_WORKBOOK)
def maintenance_workbook(
    request: ApiRequest, twin_id: str, wish: Query[ReportWish], language: Literal["en", "zh"] = "en"
) -> HttpResponse:
    """The report, with each of the period's faults and work orders."""
    ledger = reading(request, twin_id)
    period, asset = wish.period_in(ledger), wish.asset_in(ledger)
    seen = reports.watches(ledger, asset)
    report = reports.report_of(ledger, period, asset, seen)
    faults = sorted(faults_in(seen, period.span), key=lambda fault: fault.began)
    orders = reports.order_lines(ledger, reports.orders_in(ledger, period, asset))
    workbook = dump_report(report, faults, orders, chinese=language == "zh")
    return download(workbook, f"maintenance-{twin_id}-{period.name}.xlsx", XLSX_TYPE)
