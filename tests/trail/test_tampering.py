import io
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from apps.core import alerts
from apps.core.errors import Invalid
from apps.core.models import AuditEntry, User
from apps.core.records import Unchangeable
from apps.core.trail import jobs, selectors, services, signing
from apps.core.trail.checking import check
from apps.core.trail.models import Seal
from tests.markets import NOW
from tests.trail.conftest import DAY, rows, write


def problems(*arguments):
    return " ".join(check(*arguments).problems)


def take_out(entry_id):
    entry = AuditEntry.objects.get(pk=entry_id)
    rows(pk=entry_id).delete()
    return entry


def put_in(entry, **changes):
    vars(entry).update(changes)
    return AuditEntry.objects.bulk_create([entry])[0].pk


def test_a_sound_trail_passes_and_counts_what_waits(ids):
    write("late")
    finding = check(selectors.head().as_head)
    assert (finding.problems, finding.entries_checked, finding.not_yet_sealed) == ([], 10, 1)
    assert [jobs.run_due(NOW), jobs.run_due(NOW)] == [True, False]


@pytest.mark.parametrize("change", [{"details": {"mw": 7}}, {"subject": "x"}, {"actor": None}, {"at": NOW - DAY}])
def test_a_changed_entry_is_named_whether_sealed_or_not(ids, change):
    unsealed = write("late", by=User.objects.get())
    rows(pk__in=[ids[4], unsealed]).update(**change)
    assert [problem.split(" has been changed")[0] for problem in check().problems] == [
        f"Entry {ids[4]}",
        f"Entry {unsealed}",
    ]
    services.seal(at=NOW)
    assert len(check().problems) == 2
    assert alerts.open_alerts().get().key == "audit-trail"


def test_a_removed_entry_shows(ids):
    take_out(ids[4])
    assert problems() == f"Entry {ids[4]} has been removed."


def test_a_change_of_order_shows(ids):
    first, second = take_out(ids[3]), take_out(ids[4])
    put_in(first, id=ids[4])
    put_in(second, id=ids[3])
    assert problems().startswith(f"Entries {ids[3]} to {ids[5]} are not as sealed")


def test_a_renamed_user_shows(ids):
    User.objects.update(username="someone-else")
    assert len(check().problems) == 8


@pytest.mark.parametrize(("changes", "said"), [({}, "is a copy"), ({"signature": ""}, "forged")])
def test_an_added_entry_shows_even_once_sealed(ids, changes, said):
    put_in(AuditEntry.objects.get(pk=ids[4]), id=None, **changes)
    assert said in problems()
    services.seal(at=NOW)
    assert said in problems()


def test_an_entry_slipped_in_among_old_ones_shows(ids):
    put_in(take_out(write("moved")), id=0)
    assert problems() == "Entry 0 is under no sound seal: it may have been inserted."


@pytest.mark.parametrize("number", [1, 2])
def test_a_stretch_removed_with_its_seal_shows(ids, number):
    rows(pk__in=Seal.objects.get(number=number).entry_ids).delete()
    rows(Seal, number=number).delete()
    assert problems() == f"Seal {number} has been removed."


@pytest.mark.parametrize("number", [2, 3])
def test_a_seal_made_to_fit_shows_even_after_more_sealing(ids, number):
    kept = Seal.objects.get(number=number).entry_ids[:-1]
    take_out(kept[-1] + 1)
    digest = selectors.digest_of(selectors.entries().filter(pk__in=kept))
    rows(Seal, number=number).update(id_ranges=[[kept[0], kept[-1]]], entries_digest=digest)
    write("next")
    services.seal(at=NOW)
    assert f"Seal {number} has been changed" in problems()


def test_seals_cannot_be_removed_and_made_afresh_without_an_entry(ids):
    take_out(ids[4])
    rows(Seal, number__gte=2).delete()
    orphans = [f"Entry {each} followed a seal that is gone." for each in ids[6:]]
    assert check().problems == orphans
    services.seal(at=NOW)
    assert check().problems == orphans


def test_a_cut_tail_shows_against_the_logged_head(ids, caplog, monkeypatch):
    monkeypatch.setattr(jobs, "_logged", jobs._Logged())
    jobs.run_due(NOW)
    head = caplog.messages[-1].split()[-1]
    call_command("verify", "--head", head, stdout=io.StringIO())
    rows(pk__in=ids[6:]).delete()
    rows(Seal, number=3).delete()
    assert (problems(), "cut short" in problems(head)) == ("", True)
    write("carrying on")
    services.seal(at=NOW)
    with pytest.raises(CommandError):
        call_command("verify", "--head", head, stdout=(said := io.StringIO()))
    assert "Audit trail: Seal 3 is not the one that was noted" in said.getvalue()


def test_an_entry_that_commits_after_later_ones_is_sealed_then(ids):
    slow, rolled_back, _ = write("slow"), write("rolled back"), write("quick")
    uncommitted = take_out(slow)
    take_out(rolled_back)
    services.seal(at=NOW)
    put_in(uncommitted)
    assert (problems(), check().not_yet_sealed) == ("", 1)
    assert services.seal(at=NOW).entry_ids == [slow]
    assert problems() == ""
    take_out(slow)
    assert problems() == f"Entry {slow} has been removed."


def test_whatever_a_service_records_is_stored_and_verifies(db):
    numbers = [1e22, 1.2345678901234567e30, -0.0, 1.0, 1e-7, 0.1, 2**70, float("nan"), Decimal("1.50"), True]
    write("é" * 300 + "\0", zebra=numbers, a={2: NOW, 10: ("\ud800\0",)})
    services.seal(at=NOW)
    entry = AuditEntry.objects.get()
    assert (len(entry.subject), len(entry.details["whole_subject"]), problems()) == (200, 301, "")


def test_the_signed_text_is_fixed_and_ignores_only_spelling():
    assert signing.canonical({"b": [1e22, -0.0, 2.50], "a": "1"}) == f'{{"a":"1","b":[{10**22},0,5/2]}}'
    assert len({signing.canonical(each) for each in (1, "1", True, [1], None)}) == 5


def test_entries_from_before_signing_are_sealed_as_found(db):
    old = AuditEntry.objects.create(at=NOW, recorded_at=NOW, action="old.thing", subject="old")
    write("new")
    assert (problems(), check().from_before_signing) == ("", 1)
    services.seal(at=NOW)
    assert problems() == ""
    rows(pk=old.pk).update(subject="other")
    assert "not as sealed" in problems()


def test_an_old_key_can_be_dropped_once_a_seal_has_the_new_one(ids, settings):
    write("under the old key")
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "new", [settings.SECRET_KEY]
    jobs.run_due(NOW)
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "newer", ["new"]
    jobs.run_due(NOW)
    settings.SECRET_KEY_FALLBACKS = []
    assert problems() == ""
    rows(pk=ids[1]).update(subject="x")
    assert f"Entry {ids[1]} has been changed" in problems()


def test_a_lost_key_is_reported_until_it_is_given(ids, settings):
    lost, settings.SECRET_KEY = settings.SECRET_KEY, "new"
    jobs.run_due(NOW)
    assert "Seal 3 has been changed, or was signed with a secret key" in problems()
    settings.SECRET_KEY_FALLBACKS = [lost]
    assert problems() == ""


def test_pruning_drops_whole_stretches_and_leaves_the_rest_verifiable(ids):
    first_head, head = Seal.objects.get(number=1).as_head, selectors.head().as_head
    assert [services.prune_before(NOW + days * DAY) for days in (0, 1, 1, 9)] == [0, 3, 0, 3]
    assert (problems(head), list(selectors.entries().values_list("id", flat=True))) == ("", ids[6:])
    with pytest.raises(Invalid, match="has been pruned"):
        check(first_head)
    rows(pk__in=ids[6:]).delete()
    rows(Seal, number=3).delete()
    assert problems() == "Seal 3 has been removed."


def test_pruning_destroys_no_evidence(ids):
    rows(pk=ids[1]).update(subject="x")
    assert services.prune_before(NOW + 9 * DAY) == 0
    assert "not being pruned" in alerts.open_alerts().get().message


def test_a_check_of_the_newest_says_that_it_is_partial(ids):
    take_out(ids[0])
    finding = check(newest=4)
    assert (finding.ok, finding.is_whole, finding.entries_checked) == (True, False, 4)
    take_out(ids[7])
    assert check(newest=4).problems == [f"Entry {ids[7]} has been removed."]


def test_the_program_cannot_change_an_entry(ids):
    entry = AuditEntry.objects.first()
    for attempt in (entry.save, entry.delete, AuditEntry.objects.all().delete, AuditEntry.objects.update):
        with pytest.raises(Unchangeable):
            attempt()


def test_an_operator_checks_by_page_and_api(ids, visit):
    operator = visit("operator")
    head = operator.get("/api/v1/audit/seals/").json()["results"][0]["head"]
    assert operator.get("/api/v1/audit/check/", {"head": head}).json()["ok"]
    assert operator.get("/api/v1/audit/check/", {"head": "3"}).json()["errors"][0]["source"] == "head"
    assert operator.get("/api/v1/audit/", {"id": ids[4]}).json()["results"][0]["subject"] == "1.1"
    take_out(ids[4])
    page = operator.post("/operations/audit/check/", {"head": head}, format="multipart")
    assert f"Entry {ids[4]} has been removed." in page.text
