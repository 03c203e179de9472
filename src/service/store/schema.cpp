#include "service/store/schema.hpp"

#include <array>

#include "feedermarket/errors.hpp"

namespace feedermarket::service {
namespace {

constexpr std::int64_t kApplicationId = 0x464d4b54;  // "FMKT"

// Times are microseconds since 1970 began, and dates are YYYY-MM-DD.
constexpr Sql kVersion1 = R"(
PRAGMA application_id = 0x464d4b54;

CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);

-- Each case that the market has had. A day keeps the one that it was opened with.
CREATE TABLE cases (id INTEGER PRIMARY KEY, case_file TEXT NOT NULL, overrides TEXT NOT NULL);
CREATE TABLE case_files (
  case_id INTEGER NOT NULL REFERENCES cases, name TEXT NOT NULL, bytes BLOB NOT NULL, PRIMARY KEY (case_id, name));

-- The operator is user 0, and the others are the participants.
CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, token_sha256 TEXT NOT NULL UNIQUE);
CREATE TABLE sign_ins (cookie_sha256 TEXT PRIMARY KEY, user INTEGER NOT NULL REFERENCES users, ends INTEGER NOT NULL);
CREATE TABLE owners (asset TEXT PRIMARY KEY, user INTEGER NOT NULL REFERENCES users);
CREATE INDEX owners_by_user ON owners (user);

-- `revision` counts the changes of `terms`, so that a clearing can tell whether it is still the one to publish.
CREATE TABLE days (
  date TEXT PRIMARY KEY, case_id INTEGER NOT NULL REFERENCES cases, gate INTEGER NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('open', 'closed', 'published', 'failed')),
  revision INTEGER NOT NULL DEFAULT 0, reason TEXT NOT NULL DEFAULT '', periods TEXT NOT NULL, terms TEXT NOT NULL);
CREATE INDEX days_by_state ON days (state, gate);

-- The last row for a day and an asset is in force. A withdrawal has no body, and a standing offer's day is 'standing'.
CREATE TABLE offers (
  number INTEGER PRIMARY KEY, day TEXT NOT NULL, asset TEXT NOT NULL, user INTEGER NOT NULL REFERENCES users,
  received INTEGER NOT NULL, receipt TEXT, body TEXT);
CREATE INDEX offers_by_asset ON offers (day, asset, user, number);

-- Written at the gate: who held each asset, and its offer in force.
CREATE TABLE entries (
  day TEXT NOT NULL REFERENCES days, asset TEXT NOT NULL, user INTEGER NOT NULL REFERENCES users,
  offer INTEGER REFERENCES offers, PRIMARY KEY (day, asset)) WITHOUT ROWID;

CREATE TABLE publications (day TEXT PRIMARY KEY REFERENCES days, summary TEXT NOT NULL, invoice_rules TEXT NOT NULL);
CREATE TABLE statements (
  day TEXT NOT NULL REFERENCES days, asset TEXT NOT NULL, user INTEGER NOT NULL REFERENCES users, body TEXT NOT NULL,
  PRIMARY KEY (day, asset));
CREATE INDEX statements_by_user ON statements (day, user);
CREATE TABLE meters (
  day TEXT NOT NULL, asset TEXT NOT NULL, revision INTEGER NOT NULL, p_mw TEXT NOT NULL,
  PRIMARY KEY (day, asset, revision), FOREIGN KEY (day, asset) REFERENCES statements);

CREATE TABLE record (
  id INTEGER PRIMARY KEY, time INTEGER NOT NULL, who TEXT NOT NULL, action TEXT NOT NULL, day TEXT NOT NULL,
  subject TEXT NOT NULL, detail TEXT NOT NULL);

CREATE TRIGGER record_stays BEFORE UPDATE ON record BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER record_is_kept BEFORE DELETE ON record BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER offers_stay BEFORE UPDATE ON offers BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER offers_are_kept BEFORE DELETE ON offers BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER meters_stay BEFORE UPDATE ON meters BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER meters_are_kept BEFORE DELETE ON meters BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER statements_stay BEFORE UPDATE ON statements BEGIN SELECT RAISE(ABORT, 'published'); END;
CREATE TRIGGER statements_are_kept BEFORE DELETE ON statements BEGIN SELECT RAISE(ABORT, 'published'); END;
CREATE TRIGGER publications_stay BEFORE UPDATE ON publications BEGIN SELECT RAISE(ABORT, 'published'); END;
CREATE TRIGGER publications_are_kept BEFORE DELETE ON publications BEGIN SELECT RAISE(ABORT, 'published'); END;
CREATE TRIGGER published_days_stay BEFORE UPDATE ON days WHEN OLD.state = 'published'
  BEGIN SELECT RAISE(ABORT, 'published'); END;

PRAGMA user_version = 1;
)";

// `tries` counts the clearings of a day that began and never came back, since its terms were last set.
constexpr Sql kVersion2 = R"(
ALTER TABLE days ADD COLUMN tries INTEGER NOT NULL DEFAULT 0;

PRAGMA user_version = 2;
)";

// The one at index N takes a database from version N to N + 1, and sets that version. Never edit one: add another.
constexpr std::array kMigrations{kVersion1, kVersion2};

std::int64_t version_of(Connection& db) { return db.row("PRAGMA user_version")->integer(0); }

}  // namespace

void check_version(Connection& db, const std::filesystem::path& file) {
  const bool is_empty = !db.row("SELECT 1 FROM sqlite_schema");
  if (!is_empty && db.row("PRAGMA application_id")->integer(0) != kApplicationId)
    throw InputError(file.string() + ": this is not a market's database; choose another folder");
  const std::int64_t version = version_of(db);
  if (version <= std::ssize(kMigrations)) return;
  throw InputError(file.string() + ": it is of version " + std::to_string(version) + ", and this release reads up to " +
                   std::to_string(kMigrations.size()) + "; use the release that wrote it, or a later one");
}

void migrate(Connection& db) {
  for (std::int64_t version = version_of(db); version < std::ssize(kMigrations); ++version)
    db.run_script(kMigrations.at(version));
}

}  // namespace feedermarket::service
