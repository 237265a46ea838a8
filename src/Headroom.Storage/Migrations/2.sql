-- Format 2 also keeps version 0.1.0 out. It would erase the members that later versions add to documents and grain state.

-- Instants, in UTC ticks, that outlast every silo: how far market time has got, and the time at which staff last accepted a jump.
CREATE TABLE clock_marks (
    name ordinal_text PRIMARY KEY,
    ticks BIGINT NOT NULL
);
