import json
import logging
from datetime import timedelta

from django.core.cache import caches
from django.db.migrations.recorder import MigrationRecorder
from prometheus_client.parser import text_string_to_metric_families

from core import clock
from portal.monitoring.logs import JsonFormatter
from tests.support.chamber import send_mail
from tests.support.processes import free_port


def test_health_answers_by_address_and_over_plain_http(db, client, settings):
    settings.ALLOWED_HOSTS, settings.SECURE_SSL_REDIRECT = ["portal.example"], True
    assert client.get("/health/live").status_code == 200
    assert client.get("/health/ready").json() == {"database": True, "storage": True}


def test_it_is_not_ready_while_a_migration_is_pending(db, client):
    MigrationRecorder.Migration.objects.filter(app="sessions").delete()
    assert client.get("/health/ready").status_code == 503


def test_metrics_take_a_token_and_give_the_age_of_the_oldest_unsent_notice(chamber, client, settings):
    def age():
        text = client.get("/metrics", HTTP_AUTHORIZATION="Bearer s3cret").text
        families = {family.name: family for family in text_string_to_metric_families(text)}
        return families["crcc_oldest_unsent_notice_seconds"].samples[0].value

    assert client.get("/metrics", HTTP_AUTHORIZATION="Bearer ").status_code == 404
    settings.METRICS_TOKEN = "s3cret"
    assert client.get("/metrics", HTTP_AUTHORIZATION="Bearer other").status_code == 404
    queued_at = clock.now()
    with clock.stopped(queued_at):
        chamber.send(chamber.ticket(buyer="M777"))
    with clock.stopped(queued_at + timedelta(seconds=90)):
        assert age() == 90
        send_mail()
        assert age() == 0


def test_a_request_is_logged_with_its_id_and_without_its_secrets(db, client, caplog):
    caplog.handler.setFormatter(JsonFormatter())
    response = client.get("/auth/password/reset/key/1-SECRETKEY/?code=SECRETCODE", HTTP_X_REQUEST_ID="abc-12345")
    logging.getLogger("portal").error("Could not reach redis://user:SECRETWORD@cache/0")
    first, second = map(json.loads, caplog.text.splitlines()[-2:])
    assert (response["X-Request-ID"], first["request_id"], first["status"]) == ("abc-12345", "abc-12345", 200)
    assert ("SECRET" in caplog.text, second["level"]) == (False, "ERROR")


def test_pages_carry_a_strict_content_security_policy(db, client):
    policy = client.get("/auth/login/")["Content-Security-Policy"]
    assert ("default-src 'self'" in policy, "unsafe" in policy) == (True, False)


def test_the_cache_carries_on_while_redis_is_away(settings):
    location = f"redis://127.0.0.1:{free_port()}/0"
    settings.CACHES = {"default": {"BACKEND": "core.cache.ForgivingRedisCache", "LOCATION": location}}
    caches["default"].set("count", 1)
    assert caches["default"].incr("count") == 2
