import yaml
from django.conf import settings

from benchmarks.stack.market import ROOT, compose_commands


def test_every_queue_has_a_worker_and_dispatch_has_its_own():
    queues = [command[2:] for command in compose_commands().values() if command[:2] == ["worker", "--queues"]]
    assert ["dispatch"] in queues
    assert sorted(name for names in queues for name in names) == sorted(settings.WORKER_QUEUES)


def test_the_shared_volume_is_the_images_data_folder():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    (volume,) = {volume for name in compose_commands() for volume in services[name]["volumes"]}
    assert f"NEMWEB_DATA_DIR={volume.partition(':')[2]} " in (ROOT / "Dockerfile").read_text()
