-- Columns have the clean tables' names. NULL is a blank cell. `position` keeps the rows in the order given.
CREATE TABLE products (
    product TEXT PRIMARY KEY, position BIGINT NOT NULL, description TEXT,
    length_mm DOUBLE, width_mm DOUBLE, height_mm DOUBLE, weight_kg DOUBLE, upright TEXT, max_top_kg DOUBLE,
    value DOUBLE, per_layer BIGINT, layer_height_mm DOUBLE, layer_weight_kg DOUBLE, pallet TEXT, ready_made BOOLEAN,
    size DOUBLE, price DOUBLE, stock BIGINT
);

CREATE TABLE pallets (
    pallet TEXT PRIMARY KEY, position BIGINT NOT NULL,
    length_mm DOUBLE, width_mm DOUBLE, height_mm DOUBLE, weight_kg DOUBLE, max_height_mm DOUBLE, max_weight_kg DOUBLE
);

CREATE TABLE sites (
    site TEXT PRIMARY KEY, position BIGINT NOT NULL, address TEXT, stop DOUBLE,
    customer TEXT, route TEXT, travel_days BIGINT,
    depot BOOLEAN, lat DOUBLE, lon DOUBLE, x_km DOUBLE, y_km DOUBLE,
    opens DOUBLE, closes DOUBLE, service_min DOUBLE, equipment BOOLEAN
);

CREATE TABLE customers (customer TEXT PRIMARY KEY, position BIGINT NOT NULL, credit DOUBLE);

CREATE TABLE fleet (
    vehicle TEXT PRIMARY KEY, position BIGINT NOT NULL, count BIGINT, cost DOUBLE,
    length_mm DOUBLE, width_mm DOUBLE, height_mm DOUBLE, payload_kg DOUBLE, gross_max_kg DOUBLE,
    door_width_mm DOUBLE, door_height_mm DOUBLE, access TEXT,
    front_axle_mm DOUBLE, rear_axle_mm DOUBLE,
    kingpin_mm DOUBLE, trailer_axle_mm DOUBLE, wheelbase_mm DOUBLE, fifth_wheel_mm DOUBLE,
    front_empty_kg DOUBLE, rear_empty_kg DOUBLE, trailer_empty_kg DOUBLE,
    front_max_kg DOUBLE, rear_max_kg DOUBLE, trailer_max_kg DOUBLE,
    min_steer_pct DOUBLE, min_drive_pct DOUBLE, track_mm DOUBLE, max_transfer_pct DOUBLE,
    cg_tare_kg DOUBLE, cg_min_mm DOUBLE, cg_max_mm DOUBLE, cg_side_mm DOUBLE,
    decks DOUBLE[],  -- deck_1, deck_2, ...
    min_fill_pct DOUBLE
);

CREATE TABLE distances (
    "from" TEXT, "to" TEXT, position BIGINT NOT NULL, km DOUBLE, minutes DOUBLE,
    PRIMARY KEY ("from", "to")
);

CREATE TABLE placements (
    unit TEXT PRIMARY KEY, position BIGINT NOT NULL, line TEXT NOT NULL,
    x_mm DOUBLE, y_mm DOUBLE, z_mm DOUBLE, length_mm DOUBLE, width_mm DOUBLE, height_mm DOUBLE
);

CREATE TABLE settings (name TEXT PRIMARY KEY, position BIGINT NOT NULL, value TEXT);

CREATE TABLE imports (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    made_by TEXT NOT NULL,
    made_at TIMESTAMP NOT NULL,
    plan_date DATE NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('current', 'replaced', 'undone')),
    replaces INTEGER,
    digest TEXT NOT NULL,         -- of all its tables
    orders_digest TEXT NOT NULL,
    vehicles TEXT[] NOT NULL,     -- those of its own fleet table
    journal TEXT NOT NULL         -- JSON: each master row before and after, for undo
);

-- A line is current while its import is. A correction stores all its lines anew, so undoing it brings the old back.
CREATE TABLE order_lines (
    import_id INTEGER NOT NULL, position BIGINT NOT NULL, source_file TEXT, source_row INTEGER,
    line TEXT NOT NULL, "order" TEXT, product TEXT, site TEXT, quantity BIGINT NOT NULL, due DATE,
    must_ship BOOLEAN, ship_whole BOOLEAN,
    -- What the line itself says of its product.
    description TEXT,
    length_mm DOUBLE, width_mm DOUBLE, height_mm DOUBLE, weight_kg DOUBLE, upright TEXT, max_top_kg DOUBLE,
    value DOUBLE, per_layer BIGINT, layer_height_mm DOUBLE, layer_weight_kg DOUBLE, pallet TEXT, ready_made BOOLEAN,
    size DOUBLE, price DOUBLE
);

CREATE VIEW current_lines AS
    SELECT * FROM order_lines WHERE import_id IN (SELECT id FROM imports WHERE state = 'current');

-- How a kind of sheet is read. `signature` stands for its headers.
CREATE TABLE mappings (signature TEXT PRIMARY KEY, saved_by TEXT NOT NULL, saved_at TIMESTAMP NOT NULL, document TEXT NOT NULL);
