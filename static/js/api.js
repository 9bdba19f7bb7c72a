const failure = (detail) => ({ status: 0, body: {}, errors: [{ source: "", detail, clause: "" }] });

/** Posts JSON as the signed-in user. Gives the status, the reply's body, and its errors (none on success). */
export async function post(url, content) {
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? "";
  const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
  try {
    const response = await fetch(url, { method: "POST", headers, body: JSON.stringify(content) });
    if (response.status === 401)
      return failure("You are signed out. Sign in again in another tab, then try again here.");
    const body = response.status === 204 ? {} : await response.json();
    return { status: response.status, body, errors: response.ok ? [] : body.errors };
  } catch {
    return failure("The market did not answer. What you entered is still here; try again.");
  }
}
