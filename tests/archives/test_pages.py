import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.core import accounts
from apps.core.models import MarketRole
from apps.operations.archives.models import ImportJob
from apps.operations.archives.services import jobs
from tests.archives.small import FILES, START, command, load


@pytest.fixture
def operator(visit):
    accounts.create_user("operator", None, market_role=MarketRole.OPERATOR, at=START, by=None)
    return visit("operator")


def uploads(files, field="uploads"):
    return {field: [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in files.items()]}


def test_an_upload_runs_as_a_job_and_its_files_are_then_removed(operator, settings):
    operator.post("/operations/imports/", uploads(FILES), format="multipart")
    assert "Waiting for its turn" in operator.get("/operations/imports/").text
    jobs.run_next()
    assert "7 units and 7 bids held" in operator.get("/operations/imports/").text
    assert not list((settings.DATA_DIR / "imports").iterdir())


def test_the_api_reports_a_failed_job_by_the_file_s_own_name(operator):
    bad = {"prices": FILES["prices"].replace(",0,36", ",0,x")}
    queued = operator.post("/api/v1/operations/imports/", uploads(bad, "files"), format="multipart")
    assert queued.status_code == 202
    jobs.run_next()
    job = operator.get(f"/api/v1/operations/imports/{queued.json()['id']}/").json()
    assert (job["status"], job["error"]) == ("failed", 'prices.csv, line 5, RRP: "x" is not a number')


def test_a_job_that_a_stop_cut_short_is_finished_at_the_next_start(operator):
    operator.post("/operations/imports/", uploads(FILES), format="multipart")
    jobs.run_next(should_stop=lambda: ImportJob.objects.get().stage == "Registering units")
    assert ImportJob.objects.get().status == "running"
    jobs.run_next()
    assert ImportJob.objects.get().summary["bids_accepted"] == 7


def test_an_upload_needs_a_file(operator):
    assert "This field is required" in operator.post("/operations/imports/", {}, format="multipart").text


def test_anyone_sees_the_error_and_the_assumptions(visit, tmp_path):
    load(tmp_path)
    command("simulate", "--intervals", 3)
    (row,) = visit().get("/api/v1/real-market/accuracy/").json()  # $40 against $50, $36 and $41
    assert (row["bias"], row["mean_absolute_error"], row["median_absolute_error"]) == (-2.33, 5, 4)
    assert visit().get("/api/v1/real-market/prices/?format=csv").text.splitlines()[1].endswith("NSW1,50.0,40.0")
    page = visit().get("/real-market/").text
    assert "$5.00" in page
    assert "L has no archived bids" in page
