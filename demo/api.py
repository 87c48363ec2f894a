"""Talks to the demo's Home Assistant as its own frontend does."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from typing import Any

import aiohttp

from .server import DemoError

POLL_SECONDS = 0.5
PLAN_SECONDS = 120

type Json = dict[str, Any]


class Api:
    """A logged-in client."""

    def __init__(self, session: aiohttp.ClientSession) -> None:
        self._session = session
        self._token = ""

    async def log_in(self, address: str) -> None:
        """Log in as the only user, whom this computer may be without a password."""
        client = {"client_id": f"{address}/"}
        login = await self.request(
            "POST",
            "/auth/login_flow",
            {**client, "redirect_uri": f"{address}/", "handler": ["trusted_networks", None]},
        )
        if "result" not in login:
            raise DemoError(f"Could not log in: {login}")
        grant = {**client, "grant_type": "authorization_code", "code": login["result"]}
        async with self._session.post("/auth/token", data=grant, raise_for_status=True) as reply:
            self._token = (await reply.json())["access_token"]

    async def request(self, method: str, path: str, body: Json | None = None) -> Any:
        headers = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        async with self._session.request(method, path, json=body, headers=headers) as reply:
            if not reply.ok:
                raise DemoError(f"{path} answered {reply.status}: {await reply.text()}")
            return await reply.json()

    async def command(self, name: str, /, **fields: Any) -> Any:
        """Send one websocket command, and return its result."""
        async with self._session.ws_connect("/api/websocket") as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": self._token})
            await socket.receive_json()
            await socket.send_json({"id": 1, "type": name, **fields})
            reply = await socket.receive_json()
            if not reply["success"]:
                raise DemoError(f"{name} failed: {reply['error']['message']}")
            if "subscribe" in name:
                return (await socket.receive_json())["event"]
            return reply["result"]

    async def act(self, action: str, /, **data: Any) -> None:
        await self.request("POST", f"/api/services/{action.replace('.', '/')}", data)

    async def fill_in(self, flows: str, handler: Any, *answers: Mapping[str, Any]) -> Json:
        """Start a flow of `/api/config/config_entries/{flows}`, and answer its steps in turn."""
        path = f"/api/config/config_entries/{flows}"
        step: Json = await self.request("POST", path, {"handler": handler})
        for answer in answers:
            filled = _prefilled(step["data_schema"]) if step["type"] == "form" else {}
            for name, value in answer.items():
                filled[name] = filled.get(name, {}) | value if isinstance(value, dict) else value
            step = await self.request("POST", f"{path}/{step['flow_id']}", filled)
            if step.get("errors"):
                raise DemoError(f"The form {step['step_id']} refused {filled}: {step['errors']}")
        if step["type"] != "create_entry":
            raise DemoError(f"The flow of {handler} did not finish: {step}")
        return step

    async def plan(self, wanted: Callable[[Json], object] = bool) -> Json:
        """Return the plan as the card gets it, as soon as it is as wanted."""
        for _ in range(round(PLAN_SECONDS / POLL_SECONDS)):
            view: Json = await self.command("wattwhen/subscribe_plan")
            if view.get("planned_at") and wanted(view):
                return view
            await asyncio.sleep(POLL_SECONDS)
        raise DemoError(f"No such plan came; the status is {view['status']}.")


def _prefilled(fields: list[Json]) -> Json:
    """Return what a form sends when nothing is typed into it."""
    filled: Json = {}
    for field in fields:
        if "schema" in field:
            filled[field["name"]] = _prefilled(field["schema"])
        elif (suggested := (field.get("description") or {}).get("suggested_value")) is not None:
            filled[field["name"]] = suggested
    return filled


@asynccontextmanager
async def connect(address: str, seconds: float) -> AsyncIterator[Api]:
    """Wait until Home Assistant has started, and log in."""
    async with aiohttp.ClientSession(address) as session:
        api = Api(session)
        for _ in range(round(seconds / POLL_SECONDS)):
            # The user exists only once the simulated home has loaded.
            with suppress(aiohttp.ClientError, DemoError):
                await api.log_in(address)
                if (await api.request("GET", "/api/core/state"))["state"] == "RUNNING":
                    break
            await asyncio.sleep(POLL_SECONDS)
        else:
            raise DemoError(f"Home Assistant did not start in {seconds:g} seconds.")
        yield api
