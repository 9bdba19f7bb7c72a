from django.urls import path

from apps.sandbox.scenarios import api, views
from apps.sandbox.teams import api as teams_api
from apps.sandbox.teams import views as teams

urlpatterns = [
    path("operations/scenarios/", views.scenario_list, name="scenarios"),
    path("operations/scenarios/write/", views.write, name="write-scenario"),
    path("operations/scenarios/library/<str:name>/", views.scenario_detail, name="scenario"),
    path("operations/scenarios/library/<str:name>/remove/", views.remove, name="remove-scenario"),
    path("operations/scenarios/runs/<int:run_id>/", views.run_detail, name="scenario-run"),
    path("operations/scenarios/teams/", teams.teams, name="teams"),
    path("operations/scenarios/teams/<str:participant_id>/remove/", teams.remove_team, name="remove-team"),
    path("leaderboard/", teams.leaderboard, name="leaderboard"),
    path("api/v1/operations/scenarios/library/", api.Scenarios.as_view()),
    path("api/v1/operations/scenarios/library/<str:name>/", api.OneScenario.as_view()),
    path("api/v1/operations/scenarios/runs/", api.Runs.as_view()),
    path("api/v1/operations/scenarios/runs/<int:run_id>/", api.OneRun.as_view()),
    path("api/v1/operations/scenarios/runs/<int:run_id>/stop/", api.Stop.as_view()),
    path("api/v1/operations/scenarios/teams/", teams_api.Teams.as_view()),
    path("api/v1/operations/scenarios/teams/<str:participant_id>/", teams_api.OneTeam.as_view()),
    path("api/v1/operations/scenarios/leaderboard/", teams_api.Switch.as_view()),
    path("api/v1/leaderboard/", teams_api.Standings.as_view(), name="api-leaderboard"),
]
