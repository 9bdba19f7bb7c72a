from django.contrib.auth import authenticate

from apps.core.market_time import parse
from apps.registration.models import Application
from apps.registration.rules.categories import holders
from apps.registration.selectors import administers, categories_at, units_at
from apps.sandbox import services


def test_the_demo_has_categories_an_administrator_and_an_application_to_decide(visit, settings, tmp_path):
    settings.DATA_DIR, now = tmp_path, parse("2026-03-10 14:00")
    services.create_demo(now, days_back=0)
    for unit in units_at(now).values():
        assert holders(unit.kind, unit.schedule, unit.capability) & categories_at(unit.participant, now), unit.duid
    sign_in = next(one for one in services.demo_sign_ins() if one.username == "admin")
    assert administers(authenticate(username="admin", password=sign_in.password), "NUMBAT")
    waiting = Application.objects.get(status="awaiting_decision")
    assert visit("operator").post(f"/api/v1/operations/applications/{waiting.pk}/approve/").status_code == 200
    assert units_at(parse("2026-03-10 14:10"))["NUMBATSF1"].schedule == "non_scheduled"
