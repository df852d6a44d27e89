"""The tables of the database, as the steps that lead from each version to the next."""

from contextlib import suppress
from sqlite3 import Connection

from google.protobuf.message import DecodeError

from paretoshop.v1.plants_pb2 import EVENT_KIND_ADOPTED
from paretoshop.v1.run_pb2 import Run

APPLICATION_ID = int.from_bytes(b"PSHP")
# It leaves room for a run's id within the longest name of a plant.
_LONGEST_STEM = 180

# Each BLOB is the protobuf message of its name, unless it says otherwise. Large ones come last in
# their row, or in a table of their own, so that SQLite need not read or rewrite them with the rest.
_RUNS = f"""
CREATE TABLE runs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    request_id TEXT UNIQUE,
    fingerprint BLOB NOT NULL,              -- SHA-256 of the request
    last_change INTEGER NOT NULL DEFAULT 0, -- the generation in which the front last changed
    end_time REAL,                          -- Unix time, or NULL until the run ends
    run BLOB NOT NULL
);
CREATE INDEX runs_by_end_time ON runs (end_time);
CREATE TABLE requests (
    run_id TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    create_run_request BLOB NOT NULL
);
CREATE TABLE updates (
    run_id TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    generation INTEGER NOT NULL,
    progress BLOB,                          -- NULL unless a best value improved
    "update" BLOB NOT NULL,
    PRIMARY KEY (run_id, generation)
);
CREATE TABLE solutions (
    run_id TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    id INTEGER NOT NULL,
    left_in INTEGER,                        -- the generation that took it off the front, or NULL
    solution BLOB NOT NULL,                 -- without its schedule
    packed BLOB NOT NULL,                   -- the schedule, as ScheduleCodec reads it
    PRIMARY KEY (run_id, id)
);
CREATE INDEX solutions_by_leaving ON solutions (run_id, left_in, id);
CREATE TABLE checkpoints (
    run_id TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    state BLOB NOT NULL                     -- as Search.restore reads it
);
PRAGMA application_id = {APPLICATION_ID};
"""
_LINEAGE = """
CREATE TABLE sources (
    digest BLOB PRIMARY KEY,                -- SHA-256, so that runs share one copy
    sources BLOB NOT NULL                   -- a GetSourcesResponse
);
CREATE TABLE lineage (
    run_id TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    first_run_id TEXT NOT NULL,             -- names a family of runs, even once it is deleted
    digest BLOB NOT NULL,
    changes BLOB NOT NULL                   -- a ReplanSolutionRequest with only its changes
);
CREATE INDEX lineage_by_digest ON lineage (digest);
CREATE TRIGGER forget_sources AFTER DELETE ON lineage BEGIN
    DELETE FROM sources WHERE digest = old.digest
        AND NOT EXISTS (SELECT 1 FROM lineage WHERE digest = old.digest);
END;
CREATE TABLE adoptions (
    number INTEGER PRIMARY KEY,
    run_id TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    solution_id INTEGER NOT NULL,
    first_run_id TEXT NOT NULL,
    adopt_time REAL NOT NULL,               -- Unix time
    in_force INTEGER NOT NULL
);
CREATE INDEX adoptions_by_run ON adoptions (run_id);
CREATE UNIQUE INDEX one_plan_in_force ON adoptions (first_run_id) WHERE in_force;
"""
_EXPORTS = """
CREATE TABLE exports (
    digest BLOB PRIMARY KEY,                -- SHA-256, so that runs share one copy
    shop BLOB NOT NULL                      -- as it was given, without any change
);
ALTER TABLE lineage ADD COLUMN export_digest BLOB;  -- NULL if the run's own shop stands for it
ALTER TABLE lineage ADD COLUMN standing BLOB;       -- a ListChangesResponse, in place of `changes`
CREATE INDEX lineage_by_export ON lineage (export_digest);
CREATE TRIGGER forget_exports AFTER DELETE ON lineage BEGIN
    DELETE FROM exports WHERE digest = old.export_digest
        AND NOT EXISTS (SELECT 1 FROM lineage WHERE export_digest = old.export_digest);
END;
"""
# Each family with an adoption becomes a plant. Those of one name are not merged: that name is often
# only a file's, and a plan would go out of force.
_PLANTS = f"""
ALTER TABLE runs ADD COLUMN plant TEXT NOT NULL DEFAULT ''; -- the same in a whole family
ALTER TABLE adoptions ADD COLUMN plant TEXT NOT NULL DEFAULT '';
ALTER TABLE adoptions ADD COLUMN adopted_by TEXT NOT NULL DEFAULT '';
ALTER TABLE lineage ADD COLUMN sources_are_outdated INTEGER NOT NULL DEFAULT 0;
CREATE TABLE events (
    number INTEGER PRIMARY KEY,
    kind INTEGER NOT NULL,                  -- an EventKind
    time REAL NOT NULL,                     -- Unix time
    caller TEXT NOT NULL,
    plant TEXT NOT NULL,
    run_id TEXT NOT NULL,                   -- which may be gone
    solution_id INTEGER NOT NULL,
    note TEXT NOT NULL
);
WITH families AS (
    SELECT first_run_id AS family, plant_name_of(run) AS name, max(adoptions.number) AS latest
    FROM adoptions JOIN runs ON id = run_id GROUP BY first_run_id
), ranked AS (
    SELECT *, row_number() OVER (PARTITION BY lower(name) ORDER BY latest DESC) AS place
    FROM families
)
UPDATE adoptions SET plant = (
    SELECT CASE place WHEN 1 THEN name ELSE name || ' ' || family END
    FROM ranked WHERE family = first_run_id
);
UPDATE runs SET plant = coalesce((
    SELECT plant FROM adoptions
    WHERE first_run_id = coalesce((SELECT first_run_id FROM lineage WHERE run_id = id), id)
), '');
INSERT INTO events
SELECT NULL, {EVENT_KIND_ADOPTED}, adopt_time, '', plant, run_id, solution_id, ''
FROM adoptions ORDER BY number;
CREATE INDEX runs_by_plant ON runs (plant);
CREATE INDEX events_by_plant ON events (plant);
CREATE UNIQUE INDEX one_plan_for_a_plant ON adoptions (plant) WHERE in_force;
"""
# A released step never changes. A new version appends one.
_STEPS = (_RUNS, _LINEAGE, _EXPORTS, _PLANTS)

SCHEMA_VERSION = len(_STEPS)


def plant_name_of(run: bytes) -> str:
    """For a run that is adopted without a plant: the name of its shop."""
    name = ""
    with suppress(DecodeError):
        name = "".join(filter(str.isprintable, Run.FromString(run).shop_name))
    return name[:_LONGEST_STEM].strip() or "plant"


def migrate(connection: Connection) -> None:
    """Bring an empty or older database to today's version, wholly or not at all."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if steps := "".join(_STEPS[version:]):
        connection.create_function("plant_name_of", 1, plant_name_of)
        connection.executescript(f"BEGIN;{steps}PRAGMA user_version = {SCHEMA_VERSION}; COMMIT;")
