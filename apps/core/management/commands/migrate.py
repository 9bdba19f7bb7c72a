from typing import Any

from django.apps import apps
from django.core.management.base import CommandParser
from django.core.management.commands import migrate
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations import RunPython
from django.db.migrations.executor import MigrationExecutor


class Command(migrate.Command):
    """Django's own, except that an empty database is built straight from the models, several times as fast."""

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--stepwise", action="store_true", help="apply each migration even to an empty database")

    def handle(self, *args: Any, **options: Any) -> None:
        connection = connections[options["database"]]
        is_plain = not any(options[name] for name in ("stepwise", "app_label", "fake", "plan", "check_unapplied"))
        if is_plain and not connection.introspection.table_names():
            build(connection)
        super().handle(*args, **options)


def build(connection: BaseDatabaseWrapper) -> None:
    """Makes today's tables, adds the data that migrations add, and records them all as applied. All or nothing."""
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    applied: Any = executor.recorder.Migration
    with connection.schema_editor() as editor:
        for model in (applied, *apps.get_models()):
            editor.create_model(model)
        while editor.deferred_sql:  # PostgreSQL cannot add a foreign key to a table that has rows pending
            editor.execute(editor.deferred_sql.pop(0), None)
        for migration, _ in plan:
            for operation in migration.operations:
                if isinstance(operation, RunPython) and migration.app_label not in ("auth", "contenttypes"):
                    operation.code(apps, editor)  # type: ignore[arg-type]
        applied.objects.using(connection.alias).bulk_create(
            applied(app=migration.app_label, name=migration.name) for migration, _ in plan
        )
