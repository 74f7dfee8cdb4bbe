"""Throttles and progress bars live in the cache. Neither is worth refusing a trade for."""

import logging
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

logger = logging.getLogger(__name__)


class ForgivingRedisCache(RedisCache):
    """While Redis is away, each process falls back on its own memory, so throttles loosen but still hold."""


def _forgiving(name: str) -> Any:
    def method(self: RedisCache, *args: Any, **kwargs: Any) -> Any:
        try:
            return getattr(RedisCache, name)(self, *args, **kwargs)
        except RedisError as error:
            logger.warning("Redis is not answering: %s", type(error).__name__)
            return getattr(LocMemCache("while-redis-is-away", {}), name)(*args, **kwargs)

    return method


for _name in ("add", "get", "set", "touch", "delete", "has_key", "incr", "get_many", "set_many", "delete_many"):
    setattr(ForgivingRedisCache, _name, _forgiving(_name))
