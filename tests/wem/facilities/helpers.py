from datetime import date

NEXT = date(2025, 1, 31)  # the first day whose submissions have not opened
PUBLIC, DESK, OPERATE = "/api/v1/wem/", "/api/v1/wem/desk/", "/api/v1/operations/wem/"


def send(client, path, **fields):
    """Posts a page's form."""
    return client.post(path, fields, format="multipart", follow=True)


def faults(response):
    return {error["source"]: error["detail"] for error in response.json()["errors"]}


def results(client, path):
    return client.get(path).json()["results"]
