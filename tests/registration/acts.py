"""Short ways to call the registration API."""

from rest_framework.test import APIClient


def lodge(client, what, **body):
    return client.post(f"/api/v1/company/{what}/", body)


def act(client, lodged, verb, **body):
    prefix = "operations/" if verb in ("approve", "question", "refuse") else ""
    assert lodged.status_code == 201, lodged.json()
    return client.post(f"/api/v1/{prefix}applications/{lodged.json()['id']}/{verb}/", body)


def approved(operator, lodged, **body):
    response = act(operator, lodged, "approve", **body)
    assert response.status_code == 200, response.json()
    return response.json()


def faults(response):
    assert response.status_code in (400, 422), response.json()
    return [error["source"] for error in response.json()["errors"]]


def holding(token):
    return APIClient(headers={"Authorization": f"Bearer {token}"})
