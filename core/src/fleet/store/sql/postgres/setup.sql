DO $$
DECLARE
  keeper name := (SELECT pg_get_userbyid(datdba) FROM pg_database WHERE datname = current_database());
  home regnamespace;
  usual regnamespace;
  made text[] := '{}';
  object text;
  web_role name;
BEGIN
  -- One holder at a time, of any release. The number is "rimeid" in ASCII.
  PERFORM pg_advisory_xact_lock(125797132495204);
  SELECT relnamespace INTO home FROM pg_class
    WHERE relname = 'rimeid_leases' AND relkind = 'r' AND relpersistence <> 't' ORDER BY oid LIMIT 1;

  IF home IS NULL THEN
    -- Migration tools look only at the application's own schemas.
    IF has_database_privilege(current_database(), 'CREATE')
      AND NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'rimeid') THEN
      CREATE SCHEMA rimeid;
      GRANT USAGE ON SCHEMA rimeid TO PUBLIC;
      IF pg_has_role(keeper, 'USAGE') THEN
        BEGIN
          EXECUTE format('ALTER SCHEMA rimeid OWNER TO %I', keeper);
        EXCEPTION WHEN insufficient_privilege THEN NULL;
        END;
      END IF;
    END IF;
    SELECT oid INTO usual FROM pg_namespace
      WHERE has_schema_privilege(oid, 'CREATE') AND nspname !~ '^pg_|^information_schema$'
      ORDER BY nspname = current_schema() DESC, oid LIMIT 1;
    IF usual IS NULL THEN
      RAISE insufficient_privilege USING MESSAGE = 'permission denied to create a table';
    END IF;
    home := coalesce(
      (SELECT oid FROM pg_namespace WHERE nspname = 'rimeid' AND has_schema_privilege(oid, 'CREATE')),
      usual::oid);
    -- It starts where the account's tables do, so that it gets the same default privileges.
    EXECUTE format('CREATE TABLE %s.rimeid_leases (namespace text NOT NULL, name text NOT NULL,
      record text NOT NULL, PRIMARY KEY (namespace, name))', usual);
    EXECUTE format('ALTER TABLE %s.rimeid_leases SET SCHEMA %s', usual, home);
    made := made || format('TABLE %s.rimeid_leases', home);
  END IF;

  -- The marker is no table, so that it outlives whatever drops tables.
  IF NOT EXISTS (SELECT FROM pg_class WHERE relname = 'rimeid_leases_made') THEN
    IF {may_be_first} THEN
      EXECUTE format('INSERT INTO %s.rimeid_leases VALUES (%L, %L, %L)
        ON CONFLICT (namespace, name) DO NOTHING', home, '*', 'namespace', '{stamp}');
    END IF;
    EXECUTE format('CREATE SEQUENCE %s.rimeid_leases_made', home);
    made := made || format('SEQUENCE %s.rimeid_leases_made', home);
  END IF;

  FOREACH object IN ARRAY made LOOP
    -- Supabase and Neon let these, and so people on the web, write to each new table.
    FOR web_role IN SELECT rolname FROM pg_roles WHERE rolname IN ('anon', 'anonymous', 'authenticated') LOOP
      EXECUTE format('REVOKE ALL ON %s FROM %I', object, web_role);
    END LOOP;
    -- Whoever could dump the database still can, unless that would show the table on the web.
    EXECUTE format('GRANT SELECT ON %s TO %s', object,
      CASE WHEN web_role IS NULL OR home::text = 'rimeid' THEN 'PUBLIC' ELSE quote_ident(keeper) END);
    -- The database's owner can restore only what it owns.
    IF pg_has_role(keeper, 'USAGE') THEN
      BEGIN
        EXECUTE format('ALTER %s OWNER TO %I', object, keeper);
      EXCEPTION WHEN insufficient_privilege THEN NULL;
      END;
    END IF;
  END LOOP;
END $$