from apps.bulletin import selectors, services
from apps.core import clock
from apps.core.broadcast import TopicConsumer


class PricesConsumer(TopicConsumer):
    topic = services.PRICES_TOPIC

    def latest(self) -> object | None:
        return selectors.latest_summary()


class ClockConsumer(TopicConsumer):
    topic = services.CLOCK_TOPIC

    def latest(self) -> object | None:
        return clock.state()
