rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: Entities are not polled. The plan is redone every quarter of an hour and on changes.
  brands:
    status: done
    comment: The icon is in brand/, as custom integrations ship it.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency: done
  docs-actions: done
  docs-conditions: done
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: The form reads the prices and shows what it understood.
  test-before-setup:
    status: exempt
    comment: >-
      There is nothing to connect to. Price integrations often load later, and requests must be
      taken meanwhile, so set-up succeeds and the plan status says that it waits.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: exempt
    comment: >-
      Home Assistant skips unavailable targets, which would drop a request on a bad day. A value
      that is not known is unknown, and the plan status names the cause.
  integration-owner:
    status: todo
    comment: The manifest names no code owner until the project has a GitHub account to name.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: No credentials are used.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: exempt
    comment: There is no device to discover. The forms suggest sensors that already exist.
  discovery-update-info:
    status: exempt
    comment: There is no discovery.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: done
    comment: Each subentry becomes a device as it is added.
  entity-category:
    status: done
    comment: Every entity is the plan itself or an everyday control, so none has a category.
  entity-device-class: done
  entity-disabled-by-default:
    status: exempt
    comment: No entity is noisy, and those that few homes need exist only where they apply.
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: A device is removed with its subentry.

  # Platinum
  async-dependency:
    status: exempt
    comment: Pyomo and HiGHS compute and do no I/O. They run in the executor.
  inject-websession: done
  strict-typing: done
