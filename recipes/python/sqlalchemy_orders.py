"""A SQLAlchemy model whose primary key is a Snowflake."""

import os
from datetime import datetime, timedelta, timezone

import rimeid
from sqlalchemy import BigInteger, String, create_engine, select
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

ids = rimeid.Generator()


class Base(DeclarativeBase):
    pass


class Order(Base):
    __tablename__ = "orders"

    id: Mapped[int] = mapped_column(
        BigInteger, primary_key=True, autoincrement=False, default=ids.next_id
    )
    item: Mapped[str] = mapped_column(String(100))


engine = create_engine(os.environ["DATABASE_URL"])
Base.metadata.create_all(engine)

with Session(engine) as session:
    session.add(Order(item="tea"))
    session.commit()

    now = datetime.now(timezone.utc)
    last_hour = Order.id.between(*ids.layout.bounds(now - timedelta(hours=1), now))
    for order in session.scalars(select(Order).where(last_hour).order_by(Order.id)):
        print(order.id, order.item)
