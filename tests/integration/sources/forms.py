"""Goes through the home's forms."""

from homeassistant.helpers import translation
from pytest_homeassistant_custom_component.common import MockConfigEntry


class Form:
    """One flow, as the household meets it."""

    def __init__(self, manager, result):
        self.manager, self.result = manager, result

    @classmethod
    async def new(cls, hass):
        flows = hass.config_entries.flow
        return cls(flows, await flows.async_init("wattwhen", context={"source": "user"}))

    @classmethod
    async def reconfigure(cls, hass, entry):
        flows, context = (
            hass.config_entries.flow,
            {"source": "reconfigure", "entry_id": entry.entry_id},
        )
        return cls(flows, await flows.async_init("wattwhen", context=context))

    @classmethod
    async def options(cls, hass, entry, name):
        flows = hass.config_entries.options
        return await cls(flows, await flows.async_init(entry.entry_id)).submit(next_step_id=name)

    async def submit(self, **answers):
        self.result = await self.manager.async_configure(self.result["flow_id"], answers)
        await self.manager.hass.async_block_till_done(wait_background_tasks=True)
        return self

    @property
    def filled_in(self):
        fields = (field for field in self.result["data_schema"].schema if field.description)
        return {str(field): field.description["suggested_value"] for field in fields}

    async def text(self, key):
        category = "config" if self.result["handler"] == "wattwhen" else "options"
        hass = self.manager.hass
        texts = await translation.async_get_translations(hass, "en", category, ["wattwhen"])
        words = self.result["description_placeholders"] or {}
        return texts[f"component.wattwhen.{category}.{key}"].format(**words)

    async def errors(self):
        errors = self.result["errors"]
        return {field: await self.text(f"error.{key}") for field, key in errors.items()}


async def set_up(hass, data, **options):
    entry = MockConfigEntry(domain="wattwhen", data=data, options=options)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done(wait_background_tasks=True)
    return entry
