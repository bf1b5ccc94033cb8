"""MTBF, MTTR and availability, against examples that can be followed with a pencil."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from twin.confidence import fewest_expected, most_expected, ratio_spread
from twin.maintenance import reliability
from twin.maintenance.periods import period_of
from twin.maintenance.reliability import Limits, Span, Tally

ONBOARD = Limits(mtbf_h=1e5, mttr_h=0.5, availability=0.9998)


def hours(*ends):
    return Span(*(3600.0 * end for end in ends))


def test_the_figures_match_an_example_worked_by_hand():
    # Ten trains. The period is hours 100 to 820, but the twin only ran until hour 600.
    #
    #        period  100|                                              600|  (to 820)
    #   T1      [99 ....|.101]      [200 .. 200.5]                        |
    #   T2              |                   [300 .. 301]                  |
    #   T2              |                      [300.5 .. 302]             |
    #   T3              |                    [300 . 300.5]                |
    #   T4              |                                        [598 ....|  not repaired
    #   T5  [50 51]     |
    faults = [
        ("T1", hours(99, 101)),
        ("T1", hours(200, 200.5)),
        ("T2", hours(300, 301)),
        ("T2", hours(300.5, 302)),
        ("T3", hours(300, 300.5)),
        ("T4", hours(598)),
        ("T5", hours(50, 51)),
    ]

    counted = reliability.tally(faults, 10, ran=hours(0, 600), period=hours(100, 820))

    # 1. Exposure: 10 trains for the 500 hours from 100 to 600 = 5,000 h.
    # 2. T2's faults overlap, so they are one outage, from 300 to 302. T3's is another train's.
    # 3. Failures are the outages that began in the period: T1's second, T2, T3 and T4 = 4.
    # 4. Down time inside the period: 1 + 0.5 + 2 + 0.5 + 2 = 6 h. Up time: 5,000 - 6 = 4,994 h.
    # 5. Repairs are the outages that ended in it, at their whole length: 2 + 0.5 + 2 + 0.5 = 5 h
    #    for 4. T4's has lasted 2 h so far.
    assert counted == Tally(5000, 6, 4, repairs=4, repair_h=5, unrepaired=1, unrepaired_h=2)

    # 6. MTBF = 4,994 / 4 = 1,248.5 h. From a table, χ²(95%, 10) = 18.307 and χ²(5%, 8) = 2.7326:
    #    9,988 / 18.307 = 545.6 h and 9,988 / 2.7326 = 3,655 h. Both are under 100,000 h.
    mtbf = reliability.mtbf_h(counted, ONBOARD)
    assert (mtbf.value, mtbf.verdict) == (1248.5, "missed")
    assert (mtbf.low, mtbf.high) == approx((545.6, 3655), rel=1e-4)

    # 7. MTTR = 5 / 4 = 1.25 h. With χ²(95%, 8) = 15.507, the lower bound is 10 / 15.507 = 0.6449 h,
    #    which is over 0.5 h. The upper one counts T4 too: 2 (5 + 2) / 2.7326 = 5.123 h.
    mttr = reliability.mttr_h(counted, ONBOARD)
    assert (mttr.value, mttr.verdict) == (1.25, "missed")
    assert (mttr.low, mttr.high) == approx((0.6449, 5.123), rel=1e-4)

    # 8. Availability = 4,994 / 5,000 = 99.88%. Five outages touch the period, and F(95%; 10, 10)
    #    = 2.978: 4,994 / (4,994 + 6 * 2.978) = 99.6435% and 4,994 / (4,994 + 6 / 2.978) = 99.9597%.
    share = reliability.availability(counted, ONBOARD)
    assert (share.value, share.verdict) == (0.9988, "missed")
    assert (share.low, share.high) == approx((0.996435, 0.999597), abs=1e-6)

    # 9. In series with a subsystem of 99.99%: 0.9988 * 0.9999 = 99.870012%.
    other = reliability.availability(Tally(10_000, 1, 3, 3, 1), ONBOARD)
    assert reliability.in_series([share, other], 0.9998).value == approx(0.99870012)


@pytest.mark.parametrize(
    ("count", "chi_5", "chi_95", "f_95"),
    [(1, 0.10259, 5.9915, 19.0), (3, 1.6354, 12.592, 4.2839), (50, 77.929, 124.34, 1.3917)],
)
def test_the_quantiles_match_the_tables(count, chi_5, chi_95, f_95):
    found = 2 * fewest_expected(count), 2 * most_expected(count - 1), ratio_spread(count)

    assert found == approx((chi_5, chi_95, f_95), rel=1e-4)


def test_without_failures_only_a_long_exposure_gives_a_verdict():
    short, long = Tally(exposure_h=240), Tally(exposure_h=300_000)

    mtbf = reliability.mtbf_h(short, ONBOARD)

    assert (mtbf.value, mtbf.high, mtbf.verdict) == (None, None, "undecided")
    assert mtbf.low == approx(240 / 2.9957, rel=1e-4)
    assert reliability.hours_to_prove(short, ONBOARD) == approx(299_573 - 240, abs=1)
    assert reliability.availability(short, ONBOARD).verdict == "undecided"
    assert reliability.mtbf_h(long, ONBOARD).verdict == "met"
    assert reliability.availability(long, ONBOARD).verdict == "met"
    assert reliability.mttr_h(long, ONBOARD).verdict == "undecided"


def test_two_failures_give_no_means_and_no_running_gives_nothing():
    two = Tally(1000, 0.2, failures=2, repairs=2, repair_h=0.2)

    assert reliability.mtbf_h(two, ONBOARD).value is reliability.mttr_h(two, ONBOARD).value is None
    for figure in (reliability.mtbf_h, reliability.mttr_h, reliability.availability):
        assert figure(Tally(), ONBOARD).low is None
        assert figure(two, Limits()).verdict is None


def test_quick_repairs_do_not_meet_the_limit_while_a_long_outage_lasts():
    quick = Tally(1000, 1, failures=10, repairs=10, repair_h=1)
    lasting = quick + Tally(down_h=30, failures=1, unrepaired=1, unrepaired_h=30)

    assert reliability.mttr_h(quick, ONBOARD).verdict == "met"
    assert reliability.mttr_h(lasting, ONBOARD).verdict == "undecided"


@given(
    st.lists(st.tuples(st.sampled_from("AB"), st.integers(0, 20), st.integers(0, 9)), max_size=8),
    st.integers(1, 29),
)
def test_two_periods_add_up_to_the_whole_wherever_they_are_cut(drawn, cut):
    faults = [(unit, hours(start, start + length)) for unit, start, length in drawn]

    def counted(*period):
        return reliability.tally(faults, 2, hours(0, 29), hours(*period))

    parts, whole = counted(0, cut) + counted(cut, 30), counted(0, 30)

    for field in ("exposure_h", "down_h", "failures", "repairs", "repair_h"):
        assert getattr(parts, field) == getattr(whole, field)


@pytest.mark.parametrize(
    ("length", "name", "days", "parts"),
    [
        ("day", "2028-02-10", 1, 0),
        ("month", "2028-02", 29, 29),
        ("quarter", "2028-Q1", 91, 3),
        ("year", "2028", 366, 12),
    ],
)
def test_a_date_lies_in_one_period_of_each_length(length, name, days, parts):
    period = period_of(length, date(2028, 2, 10))

    assert (period.name, period.span.hours, len(period.parts())) == (name, 24 * days, parts)
