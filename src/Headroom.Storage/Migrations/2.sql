-- Format 2 also keeps version 0.1.0 out. It would erase the members that later versions add to documents and grain state.

-- What silos note about their clocks, in ticks of 100 ns. ClockMarks names the rows.
CREATE TABLE clock_marks (
    name ordinal_text PRIMARY KEY,
    ticks BIGINT NOT NULL
);
