"""What the states of smart appliances say about a run."""

from collections.abc import Mapping
from typing import Literal

RunState = Literal["idle", "delayed", "running", "finished"]
Meanings = Mapping[str, RunState | None]


def _meanings(*, silent: str, **words: str) -> Meanings:
    """Build a table from lists of words. `silent` states, such as a pause, change nothing."""
    states: tuple[RunState, ...] = ("idle", "delayed", "running", "finished")
    return dict.fromkeys(silent.split()) | {
        word: state for state in states for word in words.get(state, "").split()
    }


_HOME_CONNECT = _meanings(
    idle="inactive ready aborting",
    delayed="delayedstart",
    running="run",
    finished="finished",
    silent="pause actionrequired error",
)
_MIELE = _meanings(
    idle="off on idle programmed",
    delayed="waiting_to_start",
    running="in_use rinse_hold",
    finished="program_ended",
    silent="""pause failure program_interrupted service autocleaning not_connected reserved
        superfreezing supercooling supercooling_superfreezing superheating""",
)
_SMARTTHINGS = _meanings(
    idle="stop none",
    delayed="delay_wash",
    running="""run ai_drying ai_rinse ai_spin ai_wash air_wash cooling drying pre_drain pre_wash
        refreshing rinse sanitizing spin wash weight_sensing""",
    finished="finish finished wrinkle_prevent",
    silent="""pause continuous_dehumidifying dehumidifying freeze_protection internal_care
        thawing_frozen_inside""",
)
_LG_THINQ = _meanings(
    idle="power_off power_on initial initializing sleep standby cancel",
    delayed="reserved reservation",
    running="""add_drain checking_turbidity cool_down cooling detecting detergent_amount dispensing
        display_loadsize drying presteam prewash refreshing rinse_hold rinsing running shoes_module
        smart_grid_run soaking softening spinning steam steam_softening sterilize working""",
    finished="complete done end end_cooling night_dry running_end wrinkle_care",
    # Faults and upkeep, then the ovens, brewers and vacuum cleaners that share this sensor.
    silent="""pause paused error power_fail as_pop_up change_condition diagnosis firmware fota lock
        frozen_prevent_initial frozen_prevent_pause frozen_prevent_running preference setdate stay
        carbonation charging charging_complete cleaning cleaning_is_done cook cook_complete
        cooking_in_progress during_aging during_fermentation extracting_capsule extraction_mode
        homing macrosector melting monitoring_detecting monitoring_moving monitoring_positioning
        oven_setting preheat preheat_complete preheating preheating_is_done prepareing_fermentation
        proofing temperature_stabilization""",
)
_WHIRLPOOL = _meanings(
    idle="standby setting system_initialize",
    delayed="delay_countdown delay_paused smart_delay",
    running="""running_maincycle cycle_filling cycle_rinsing cycle_sensing cycle_soaking
        cycle_spinning cycle_washing""",
    finished="complete running_postcycle",
    silent="""pause smart_grid_pause customer_focus_mode demo_mode exception hard_stop_or_error
        factory_diagnostic_mode life_test power_failure service_diagnostic_mode""",
)
_COMMON_WORDS = _meanings(
    idle="off false idle inactive ready standby stop stopped power_off not_running",
    delayed="delay delayed delayed_start delayedstart delay_wash scheduled waiting_to_start",
    running="""on true run running active busy working in_use in_progress started wash washing
        prewash pre_wash rinse rinsing spin spinning dry drying heating""",
    finished="finish finished done complete completed end ended program_ended clean",
    silent="",
)

MEANINGS: Mapping[str, Meanings] = {
    "home_connect": _HOME_CONNECT,
    "miele": _MIELE,
    "smartthings": _SMARTTHINGS,
    "lg_thinq": _LG_THINQ,
    "whirlpool": _WHIRLPOOL,
}

# The translation keys of the sensors that tell a device's run state, the main ones first.
RUN_STATE_KEYS: Mapping[str, tuple[str, ...]] = {
    "home_connect": ("operation_state",),
    "miele": ("status",),
    "smartthings": tuple(
        f"{machine}_{part}_state"
        for part in ("machine", "job")
        for machine in ("washer", "dryer", "dishwasher")
    ),
    "lg_thinq": ("current_state", "current_state_for_location"),
    "whirlpool": ("washer_state", "dryer_state"),
}


def read_run_state(
    platform: str | None, translation_key: str | None, state: str
) -> RunState | None:
    """Return what one entity's state means, or None if it says nothing about a run."""
    word = "_".join(state.lower().replace("-", " ").split())
    if platform and translation_key in RUN_STATE_KEYS.get(platform, ()):
        return MEANINGS[platform].get(word)
    return _COMMON_WORDS.get(word)


def read_device_state(platform: str, states: Mapping[str, str]) -> RunState | None:
    """Return what a device's `RUN_STATE_KEYS` sensors, by translation key, mean together.

    SmartThings needs two: its machine says `run` while the job is still a delay, and `stop` both
    before a run and after it.
    """
    keys = [key for key in RUN_STATE_KEYS.get(platform, ()) if key in states]
    main, job, *_ = [*(read_run_state(platform, key, states[key]) for key in keys), None, None]
    if main == "running" and job == "idle":
        # The job is about to say whether this is a delay.
        return None
    if main == "running" or (main == "idle" and job == "finished"):
        return job or main
    return main
