use proptest::prelude::*;

use super::*;
use crate::fleet::address::Verification::{self, ChainOnly, Full, KeyOnly};
use Encryption::{IfOffered, Off, Required};

fn read(url: &str) -> Result<DatabaseUrl, Problem> {
    DatabaseUrl::read_with(url, &|_| None).expect(url)
}

fn login(url: &DatabaseUrl) -> (Option<&str>, Option<&str>) {
    (url.credentials.username.as_deref(), url.credentials.password.as_deref())
}

#[test]
fn each_drivers_form_names_the_same_place() {
    let postgres = [
        "postgres://app:s3cret@db/shop",
        "PostgreSQL://app:s3cret@DB:5432/shop/",
        "postgresql+psycopg://app:s3cret@db/shop?application_name=a@b",
        "postgres://app:s3cret@db?dbname=shop&application_name=a@b",
        "jdbc:postgresql://db/shop?ssl&x=a@b&user=app&password=s3cret",
        "postgis://app:s3cret@db/shop",
        "jdbc:postgresql://db:5432/shop?user=app&password=s3cret&currentSchema=x",
        "postgres://app:s3cret@db/shop?schema=public&pgbouncer=true&connection_limit=1&odd&x=%ff",
        "postgres://?host=db&dbname=shop&user=app&password=s3cret",
        "postgres://other:wrong@elsewhere/nowhere?host=db&dbname=shop&user=app&password=s3cret",
    ];
    let mysql = [
        "mysql://app:s3cret@db/shop",
        "mariadb://app:s3cret@db:3306/shop",
        "mysql+pymysql://app:s3cret@db/shop?charset=utf8mb4",
        "mysql2://app:s3cret@db/shop?reconnect=true",
        "jdbc:mariadb:sequential://db/shop?user=app&password=s3cret&connectTimeout=5000",
        "mysql://app:s3cret@tcp(db:3306)/shop?parseTime=true",
    ];
    for (urls, shown) in
        [(&postgres[..], "postgres://db:5432/shop"), (&mysql, "mysql://db:3306/shop")]
    {
        for url in urls {
            let read = read(url).unwrap();
            assert_eq!((&*read.to_string(), login(&read)), (shown, (Some("app"), Some("s3cret"))));
        }
    }
}

#[test]
fn hosts_and_sockets_are_read() {
    for (url, hosts) in [
        ("postgres://a,b:1,[::1]:2/shop", "a:5432 b:1 [::1]:2"),
        ("postgres:///shop?host=a,b&port=1,2", "a:1 b:2"),
        ("postgres:///shop?host=a:1&host=b:2", "a:1 b:2"),
        ("postgres://:6432/shop", "localhost:6432"),
        ("postgres://%2Frun%2FPg:1/shop", "/run/Pg/.s.PGSQL.1"),
        ("postgres://u:p@/shop?host=/cloudsql/a:b:c/", "/cloudsql/a:b:c/.s.PGSQL.5432"),
        ("postgres://u@localhost/shop?host=/run&port=1", "/run/.s.PGSQL.1"),
        ("postgres://u@localhost:1/shop?host=/run", "/run/.s.PGSQL.1"),
        ("postgres+pg8000://u@/shop?unix_sock=/run/.s.PGSQL.1", "/run/.s.PGSQL.1"),
        ("mysql://u@localhost/shop?socket=/run/my.sock", "/run/my.sock"),
        ("mysql+pymysql://u@/shop?unix_socket=/run/my.sock", "/run/my.sock"),
        ("mysql://u@unix(/run/my.sock)/shop", "/run/my.sock"),
    ] {
        let read: Vec<_> = read(url).unwrap().hosts.iter().map(Host::to_string).collect();
        assert_eq!(read.join(" "), hosts, "{url}");
    }
}

#[test]
fn libpqs_variables_fill_in_what_a_postgres_url_leaves_out() {
    let variable = |name: &str| match name {
        "PGHOST" | "PGUSER" | "PGPASSWORD" | "PGDATABASE" => Some(name.to_lowercase()),
        "PGSSLMODE" => Some("require".into()),
        _ => None,
    };
    let read = |url| DatabaseUrl::read_with(url, &variable).unwrap().unwrap();
    let bare = read("postgres://");
    assert_eq!(bare.to_string(), "postgres://pghost:5432/pgdatabase");
    assert_eq!(login(&bare), (Some("pguser"), Some("pgpassword")));
    assert_eq!(bare.protection.encryptions.0, Required);
    assert_eq!(read("postgres://db?ssl=true").protection.verification, Full);
    assert_eq!(read("postgres://app@db/shop").to_string(), "postgres://db:5432/shop");
    assert_eq!(login(&read("mysql://app@db/shop")), (Some("app"), None));
    for (url, encryption) in [("postgres://db", Required), ("postgres://db?sslmode=disable", Off)] {
        let read = DatabaseUrl::read_with(url, &|it| (it == "PGREQUIRESSL").then(|| "1".into()));
        assert_eq!(read.unwrap().unwrap().protection.encryptions.0, encryption);
    }
    for name in ["PGSERVICE", "PGHOSTADDR", "PGSSLCRL", "PGREQUIREAUTH"] {
        let read =
            |url| DatabaseUrl::read_with(url, &|it| (it == name).then(|| "x".into())).unwrap();
        assert!(read("postgres://db/shop").is_err_and(|problem| problem.contains(name)));
        assert!(read("mysql://db/shop").is_ok());
    }
}

#[test]
fn each_way_to_ask_for_tls_gets_what_it_asks_for() {
    const NONE: Verification = Verification::Off;
    for (scheme, query, encryption, verification, has_ca) in [
        ("postgres", "", IfOffered, NONE, false),
        ("postgres", "sslmode=disable&sslrootcert=ca", Off, NONE, false),
        ("postgres", "sslmode=allow", Off, NONE, false),
        ("postgres", "sslmode=require", Required, NONE, false),
        ("postgres", "sslmode=require&sslrootcert=ca", Required, ChainOnly, true),
        ("postgres", "sslmode=verify-ca&sslrootcert=ca", Required, ChainOnly, true),
        ("postgres", "sslmode=verify-ca", Required, Full, false),
        ("postgres", "SSLMode=Verify-Full&sslrootcert=ca", Required, Full, true),
        ("postgres", "sslrootcert=system", Required, Full, false),
        ("postgres", "sslmode=no-verify", Required, NONE, false),
        ("postgres", "sslmode=require&channel_binding=require", Required, KeyOnly, false),
        ("jdbc:postgresql", "ssl", Required, Full, false),
        ("postgres", "ssl=true", Required, Full, false),
        ("postgres", "ssl=true&sslmode=require", Required, NONE, false),
        ("postgres", "ssl=true&sslfactory=a.NonValidatingFactory", Required, NONE, false),
        ("postgres+asyncpg", "ssl=require", Required, NONE, false),
        ("postgres", "sslmode=require&sslcert=ca&sslaccept=strict", Required, Full, true),
        ("mysql", "", IfOffered, NONE, false),
        ("mysql", "ssl-mode=REQUIRED", Required, NONE, false),
        ("mysql", "ssl_ca=ca", Required, ChainOnly, true),
        ("mysql", "ssl_ca=ca&ssl_verify_identity=true", Required, Full, true),
        ("mysql", "ssl_ca=ca&ssl_check_hostname=true", Required, Full, true),
        ("postgres", "sslmode=require&sslsni=1&gssencmode=disable", Required, NONE, false),
        ("mysql", "sslaccept=strict", Required, Full, false),
        ("mysql", r#"ssl={"rejectUnauthorized":true}"#, Required, Full, false),
        ("mysql", r#"ssl={"rejectUnauthorized": false}"#, Required, NONE, false),
        ("mysql", "tls=skip-verify", Required, NONE, false),
        ("jdbc:mysql", "sslMode=VERIFY_IDENTITY", Required, Full, false),
        ("jdbc:mysql", "useSSL=false", Off, NONE, false),
    ] {
        let it = read(&format!("{scheme}://db/shop?{query}")).unwrap().protection;
        let found = (it.encryptions.0, it.verification, it.files.ca.is_some());
        assert_eq!(found, (encryption, verification, has_ca), "{scheme} {query}");
    }
}

#[test]
fn a_bad_url_is_refused_without_being_repeated() {
    for (url, problem) in [
        ("postgres://app:s3cret", "port"),
        ("postgres://app:s3cret/shop", "port"),
        ("postgres://db/shop?port=s3cret", "port"),
        ("postgres://s3cret!/shop", "host"),
        ("postgres://db/shop?sslmode=s3cret", "sslmode"),
        ("postgres://app:s3cret%ff@db", "UTF-8"),
        ("mysql://app:s3cret@db", "needs a database"),
        ("postgres:///?service=s3cret", "service, or PGSERVICE is set, which may lead"),
        ("postgres://db/shop?hostaddr=s3cret", "hostaddr"),
        ("jdbc:postgresql:///shop?socketFactory=s3cret", "socketFactory"),
        ("mysql://db/shop?read_default_file=s3cret", "read_default_file"),
        ("postgres://db/shop?sslcrl=s3cret", "a check"),
        ("postgres://db/shop?require_auth=s3cret", "a check"),
        ("postgres://db/shop?gssencmode=require", "a check"),
        ("jdbc:postgresql://db/shop?ssl=true&sslfactory=s3cret", "a check"),
        ("postgres://db/shop?sslmod=verify-full", "slip for sslmode"),
        ("postgres://db/shop?slsmode=verify-full", "slip for sslmode"),
        ("postgres://db/shop?sslrootcrt=s3cret", "slip for sslrootcert"),
        ("postgres://db/shop?chanel_binding=require", "slip for channel_binding"),
        ("postgres://db/shop?servce=s3cret", "slip for service"),
        ("postgres://db?dbnam=s3cret", "slip for dbname"),
        ("jdbc:mysql://db/shop?trustCertificateKeyStoreUrl=s3cret", "about TLS"),
        ("mysql://db/shop?ssl_capath=s3cret", "about TLS"),
        ("mysql://db/shop?s3cret_tls=1", "about TLS"),
    ] {
        let refusal = read(url).err().expect(url);
        assert!(refusal.contains(problem) && !refusal.contains("s3cret"), "{url}: {refusal}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_password_is_read_as_it_was_pasted(password in "[a-z][a-z0-9@:/?#&+!]{0,12}") {
        for url in [
            format!("postgres://app:{password}@db/shop"),
            format!("postgres://app:{password}@db:5432/shop?application_name=a@b&sslmode=prefer"),
            format!("jdbc:postgresql://db/shop?user=app&password={}", password.replace('&', "%26")),
        ] {
            let read = read(&url).unwrap();
            prop_assert_eq!(read.to_string(), "postgres://db:5432/shop");
            prop_assert_eq!(login(&read), (Some("app"), Some(password.as_str())));
        }
    }
}
