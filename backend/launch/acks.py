"""Keeps a Celery worker fetching tasks after Redis was away when it acknowledged one."""

from kombu.transport import redis, virtual


class _QoS(redis.QoS):
    def ack(self, delivery_tag: str) -> None:
        """Kombu would count the task as held for ever, and a worker of one thread would go deaf."""
        try:
            super().ack(delivery_tag)
        finally:
            virtual.QoS.ack(self, delivery_tag)


def survive_failed_acks() -> None:
    redis.Channel.QoS = _QoS
