"""Talks to Wattwhen as the card does."""

import pytest
from homeassistant.auth.models import Group


class Card:
    def __init__(self, home, client):
        self.home, self.client = home, client

    async def send(self, command, **fields):
        await self.client.send_json_auto_id({"type": command, **fields})
        while (reply := await self.client.receive_json())["type"] != "result":
            pass
        return reply

    async def ask(self, command, name=None, **fields):
        device = {"device": self.home.subentry(name).subentry_id} if name else {}
        reply = await self.send(f"wattwhen/{command}", **device, **fields)
        assert reply["success"], reply
        return reply["result"]

    async def view(self):
        assert (await self.send("wattwhen/subscribe_plan"))["success"]
        return (await self.client.receive_json())["event"]


@pytest.fixture
def open_card(bare, hass_ws_client):
    """Connects an administrator or, given a policy for entities, a user with no more than that."""

    async def opened(entities=None):
        auth = bare.hass.auth
        user = await auth.async_create_user("Someone", group_ids=["system-admin"])
        if entities:
            user.groups = [Group(name="Limited", policy={"entities": entities})]
            user.is_owner = False
            user.invalidate_cache()
        refresh = await auth.async_create_refresh_token(user, "https://example.com/app")
        return Card(bare, await hass_ws_client(bare.hass, auth.async_create_access_token(refresh)))

    return opened
