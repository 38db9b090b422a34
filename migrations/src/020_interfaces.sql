CREATE TABLE interface_partners (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    user_id BIGINT NOT NULL UNIQUE REFERENCES users,
    name TEXT NOT NULL,
    is_enabled BOOLEAN NOT NULL,
    message_version INTEGER NOT NULL,
    sends TEXT NOT NULL,
    receives TEXT NOT NULL,
    UNIQUE (organization_id, name)
);

CREATE TABLE interface_messages (
    id BIGSERIAL PRIMARY KEY,
    organization_id BIGINT NOT NULL REFERENCES organizations,
    partner_id BIGINT NOT NULL REFERENCES interface_partners,
    person_id BIGINT NOT NULL REFERENCES people,
    case_id BIGINT REFERENCES cases,
    direction TEXT NOT NULL,
    key TEXT NOT NULL,
    message_version INTEGER NOT NULL,
    content TEXT NOT NULL,
    status TEXT NOT NULL,
    errors TEXT NOT NULL,
    replays INTEGER NOT NULL,
    recorded_at TIMESTAMPTZ NOT NULL,
    settled_at TIMESTAMPTZ,
    UNIQUE (partner_id, direction, key)
);
CREATE INDEX interface_messages_status ON interface_messages (partner_id, status, id);
CREATE INDEX interface_messages_person ON interface_messages (person_id);
