"""The column type on each database, and under Alembic with nothing set for it."""

import itertools
import pickle
import re
from contextlib import nullcontext
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from unittest import mock

import pytest
import rimeid
import sqlalchemy as sa
from rimeid.sqlalchemy import SnowflakeType
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column, relationship

from tests.fleet.bystander import undisturbed_holder

MANUAL = Path(__file__).parents[2] / "docs/sql.md"
pytestmark = pytest.mark.filterwarnings("error::sqlalchemy.exc.SAWarning")


class Base(DeclarativeBase):
    pass


class Keyed:
    id: Mapped[int] = mapped_column(SnowflakeType, primary_key=True)


class Order(Keyed, Base):
    __tablename__ = "orders"
    message: Mapped[int | None] = mapped_column(SnowflakeType())
    lines: Mapped[list["Line"]] = relationship()


class Line(Keyed, Base):
    __tablename__ = "lines"
    order_id: Mapped[int] = mapped_column(sa.ForeignKey("orders.id"))
    wide: Mapped[Decimal | None] = mapped_column(sa.Numeric(25))


@pytest.fixture
def engine(database_url):
    engine = sa.create_engine(database_url)
    yield engine
    engine.dispose()


@pytest.fixture
def session(engine):
    Base.metadata.create_all(engine)
    with Session(engine) as session:
        yield session


def test_keys_are_drawn_for_objects_and_for_bulk_inserts(session):
    orders = [Order(lines=[Line(), Line()]) for _ in range(3)]
    session.add_all(orders)
    session.commit()
    assert [[line.order_id for line in it.lines] for it in orders] == [[it.id] * 2 for it in orders]
    assert {order.message for order in orders} == {None}
    session.execute(sa.insert(Order), [{"message": number} for number in range(300)])
    rows = session.execute(sa.select(Order.id, Order.message).order_by(Order.id)).all()
    assert [message for _, message in rows[3:]] == list(range(300))
    assert {rimeid.parse(id).node for id, _ in rows} == {7}


def test_queries_are_exact(session):
    id, hour, now = rimeid.next_id(), timedelta(hours=1), datetime.now(timezone.utc)
    session.add_all([Order(id=id), Order(id=id + 1), Order(id=1)])
    session.commit()
    for form in (id, str(id), Decimal(id)):
        assert session.scalars(sa.select(Order.id).where(Order.id == form)).all() == [id]
    recent = Order.id.between(*rimeid.Layout("sonyflake").bounds(now - hour, now + hour))
    assert set(session.scalars(sa.select(Order.id).where(recent, Order.id > -1))) == {id, id + 1}
    searched = sa.select(Order.id).where(Order.id.in_([str(id), "1"]))
    assert set(session.scalars(searched)) == {id, 1}
    with pytest.raises(sa.exc.StatementError, match="already rounded"):
        session.get(Order, float(id))


@pytest.mark.parametrize("database_url", ["postgresql", "mariadb"], indirect=True)
def test_a_hybrid_id_comes_back_from_a_numeric_column(session):
    generator = rimeid.HybridGenerator(node=3)
    made = generator.next_id()
    session.add(Order(lines=[Line(wide=made)]))
    session.commit()
    stored = session.scalar(sa.select(Line.wide))
    assert isinstance(stored, Decimal)
    assert generator.is_valid(stored) and generator.parse(stored).id == made


def test_ids_can_be_faked(session):
    with mock.patch("rimeid.next_id", itertools.count(1).__next__):
        session.add_all([Order(), Order()])
        assert session.scalars(sa.select(Order.id).order_by(Order.id)).all() == [1, 2]


def test_only_a_lone_key_with_no_other_source_is_filled():
    def default(*more, **options):
        key = sa.Column("id", SnowflakeType, primary_key=True, **options)
        sa.Table("things", sa.MetaData(), key, *more)
        return key.default and key.default.arg(None)

    assert rimeid.parse(default()).node == 7
    assert default(default=lambda: 5) == 5
    assert rimeid.parse(default(default=rimeid.next_id)).node == 7
    assert default(server_default="5") is None
    assert default(autoincrement=False) is None
    assert default(sa.Column("part", sa.Integer, primary_key=True)) is None
    assert default(sa.ForeignKeyConstraint(["id"], ["orders.id"])) is None


def test_a_default_with_an_optional_time_is_given_no_context():
    for make in (rimeid.uuid7, rimeid.ulid):
        default = sa.Column(default=make).default
        assert default.arg("a context") < make()


def test_a_table_pickles():
    column = sa.Column("message", SnowflakeType)
    again = pickle.loads(pickle.dumps(sa.Table("things", sa.MetaData(), column)))
    assert type(again.c.message.type) is SnowflakeType
    assert again.c.message.type.python_type is int


def test_an_outage_reaches_a_handler_as_our_own_error(python, redis_that_is_down):
    program = f"""{MODELS}
import rimeid
engine = sa.create_engine("sqlite://")
metadata.create_all(engine)
try:
    engine.connect().execute(orders.insert())
except rimeid.Error as error:
    print(error.code)
"""
    said = python("-c", program, RIMEID_COORDINATOR=redis_that_is_down)
    assert said.splitlines()[-1] == "COORDINATOR_UNAVAILABLE"


MODELS = """
import sqlalchemy as sa
from rimeid.sqlalchemy import SnowflakeType
metadata = sa.MetaData()
orders = sa.Table("orders", metadata, sa.Column("id", SnowflakeType, primary_key=True))
lines = sa.Table("lines", metadata, sa.Column("order_id", sa.ForeignKey("orders.id")))
"""


def test_alembic_writes_migrations_that_run(python, database_url, engine, tmp_path):
    def alembic(*words):
        # No generator could be built.
        python("-m", "alembic", *words, RIMEID_NODE="nonsense")

    def edit(name, old, new):
        (tmp_path / name).write_text(re.sub(old, new, (tmp_path / name).read_text()))

    (tmp_path / "models.py").write_text(MODELS)
    alembic("init", "migrations")
    edit("alembic.ini", "sqlalchemy.url = .*", f"sqlalchemy.url = {database_url}")
    edit(
        "migrations/env.py",
        "target_metadata = None",
        "from models import metadata as target_metadata",
    )
    if engine.name == "mysql":
        setting = re.search(r"`(include_name=.*?)`", MANUAL.read_text())[1]
        edit("migrations/env.py", "connection=connection,", f"connection=connection, {setting},")
    with nullcontext() if engine.name == "sqlite" else undisturbed_holder(database_url, tmp_path):
        alembic("revision", "--autogenerate")
        alembic("upgrade", "head")
        alembic("check")

    (migration,) = (path.read_text() for path in tmp_path.glob("migrations/versions/*.py"))
    assert "sa.Column('id', sa.BigInteger(), autoincrement=False, nullable=False)" in migration
    assert "sa.Column('order_id', sa.BigInteger(), nullable=True)" in migration
    (column,) = sa.inspect(engine).get_columns("orders")
    assert isinstance(column["type"], sa.BIGINT)
    assert not column["default"] and not column.get("autoincrement")
