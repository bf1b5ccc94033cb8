from tests.support.twins import OUT, events, give, must, run_until, start


def with_a_fault():
    """Alarm 1 is a failed ATO, 2 the emergency brake that follows from it, and 3 a hold."""
    twin = start(OUT)
    run_until(twin, "06:01")
    must(twin, "fault.train", train="T01", part="ato")
    must(twin, "platform.hold", platform="B-D")
    return twin


def test_acknowledging_an_alarm_takes_its_consequences_along():
    twin = with_a_fault()

    must(twin, "alarm.acknowledge", alarm=1)
    assert [alarm.acknowledged for alarm in twin.view().alarms] == [True, True, False]
    must(twin, "alarm.acknowledge")
    assert [event.params["alarm"] for event in events(twin, "alarm_acknowledged")] == [1, 2, 3]
    assert give(twin, "alarm.acknowledge", alarm=9) == "unknown_alarm"


def test_a_shelved_alarm_stays_so_if_it_comes_back_and_until_its_time():
    twin = with_a_fault()
    must(twin, "alarm.shelve", alarm=3, minutes=1)
    must(twin, "platform.release", platform="B-D")
    must(twin, "platform.hold", platform="B-D")

    assert twin.view().alarms[2].shelved_until_t == twin.t + 60
    twin.run_for(60)
    assert twin.view().alarms[2].shelved_until_t is None


def test_the_gravest_level_cannot_be_shelved_and_others_can_be_brought_back():
    twin = with_a_fault()
    assert give(twin, "alarm.shelve", alarm=2) == "not_shelvable"
    assert give(twin, "alarm.unshelve", alarm=1) == "not_in_force"

    must(twin, "alarm.shelve", alarm=1)
    must(twin, "alarm.unshelve", alarm=1)

    assert twin.view().alarms[0].shelved_until_t is None
