import core.clock
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='AuditEvent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('about_type', models.CharField(blank=True, max_length=60, verbose_name='kind of record')),
                ('about_id', models.CharField(blank=True, max_length=40, verbose_name='record id')),
                ('actor_kind', models.CharField(choices=[('member', "Member's user"), ('staff', 'Chamber staff'), ('operator', "Operator's command"), ('system', 'System'), ('venue', 'Venue'), ('depository', 'Depository')], max_length=10, verbose_name='kind of actor')),
                ('actor_label', models.CharField(blank=True, max_length=420, verbose_name='who')),
                ('acting_for', models.CharField(blank=True, max_length=12, verbose_name='acting for')),
                ('approved_by', models.CharField(blank=True, max_length=420, verbose_name='approved by')),
                ('channel', models.CharField(choices=[('portal', 'Portal'), ('admin', 'Back office'), ('api', 'API'), ('file', 'File'), ('command', 'Command'), ('schedule', 'Automatic')], max_length=10, verbose_name='channel')),
                ('at', models.DateTimeField(default=core.clock.now, verbose_name='when')),
                ('action', models.CharField(db_index=True, max_length=80, verbose_name='action')),
                ('summary', models.CharField(max_length=200, verbose_name='what')),
                ('about_label', models.CharField(blank=True, max_length=200, verbose_name='record')),
                ('user_id', models.BigIntegerField(blank=True, null=True)),
                ('note', models.TextField(blank=True, verbose_name='note')),
                ('detail_json', models.TextField(default='{}', verbose_name='detail')),
                ('chain', models.CharField(max_length=64)),
            ],
            options={
                'verbose_name': 'audit event',
                'verbose_name_plural': 'audit log',
                'indexes': [models.Index(fields=['about_type', 'about_id'], name='core_audite_about_t_665092_idx')],
            },
        ),
        migrations.CreateModel(
            name='Audience',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('event', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='audience', to='core.auditevent')),
                ('member', models.CharField(max_length=12)),
                ('segment', models.CharField(blank=True, max_length=60)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('member', 'event'), name='one_audience_per_member')],
            },
        ),
        migrations.CreateModel(
            name='CalendarChange',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('market', models.CharField(choices=[('XBOG', 'Bogotá exchange'), ('FED', 'Federal Reserve')], default='XBOG', max_length=4, verbose_name='market')),
                ('is_open', models.BooleanField(default=False, help_text='Leave clear to add a closure. Tick to lift a holiday.', verbose_name='open')),
                ('reason', models.CharField(max_length=200, verbose_name='reason')),
            ],
            options={
                'verbose_name': 'calendar change',
                'verbose_name_plural': 'calendar changes',
                'constraints': [models.UniqueConstraint(fields=('date', 'market'), name='one_change_per_market_day')],
            },
        ),
        migrations.CreateModel(
            name='Document',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('about_type', models.CharField(blank=True, max_length=60, verbose_name='kind of record')),
                ('about_id', models.CharField(blank=True, max_length=40, verbose_name='record id')),
                ('member', models.CharField(blank=True, db_index=True, max_length=12, verbose_name='member')),
                ('segment', models.CharField(blank=True, max_length=60, verbose_name='segment')),
                ('title', models.CharField(max_length=300, verbose_name='title')),
                ('purpose', models.CharField(blank=True, max_length=40, verbose_name='purpose')),
                ('filename', models.CharField(max_length=200, verbose_name='file')),
                ('content_type', models.CharField(max_length=100)),
                ('size', models.BigIntegerField(verbose_name='size in bytes')),
                ('sha256', models.CharField(max_length=64, verbose_name='SHA-256')),
                ('path', models.CharField(max_length=200)),
                ('filed_at', models.DateTimeField(default=core.clock.now, verbose_name='filed')),
                ('supersedes', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='superseded_by', to='core.document')),
            ],
            options={
                'verbose_name': 'document',
                'verbose_name_plural': 'documents',
                'indexes': [models.Index(fields=['about_type', 'about_id'], name='core_docume_about_t_57423e_idx')],
            },
        ),
        migrations.CreateModel(
            name='Notice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('about_type', models.CharField(blank=True, max_length=60, verbose_name='kind of record')),
                ('about_id', models.CharField(blank=True, max_length=40, verbose_name='record id')),
                ('attempts', models.PositiveIntegerField(default=0, verbose_name='attempts')),
                ('next_attempt_at', models.DateTimeField(db_index=True, default=core.clock.now, null=True, verbose_name='next attempt')),
                ('last_error', models.TextField(blank=True, verbose_name='last error')),
                ('key', models.CharField(max_length=200, unique=True)),
                ('kind', models.CharField(max_length=40, verbose_name='kind')),
                ('serial', models.PositiveBigIntegerField(null=True, unique=True)),
                ('number', models.CharField(blank=True, db_index=True, max_length=20, verbose_name='number')),
                ('verification_code', models.CharField(blank=True, db_index=True, max_length=20, verbose_name='verification code')),
                ('member', models.CharField(blank=True, db_index=True, max_length=12, verbose_name='member')),
                ('segment', models.CharField(blank=True, max_length=60, verbose_name='segment')),
                ('addressee', models.CharField(max_length=420, verbose_name='addressee')),
                ('subject', models.CharField(max_length=300, verbose_name='subject')),
                ('language', models.CharField(max_length=5)),
                ('content', models.JSONField()),
                ('state', models.CharField(choices=[('queued', 'Queued'), ('issued', 'Issued'), ('withdrawn', 'Withheld')], default='queued', max_length=10, verbose_name='state')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='date')),
                ('pdf', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='notice', to='core.document')),
            ],
            options={
                'verbose_name': 'notice',
                'verbose_name_plural': 'notices',
                'indexes': [models.Index(fields=['about_type', 'about_id'], name='core_notice_about_t_121337_idx')],
            },
        ),
        migrations.CreateModel(
            name='Delivery',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('attempts', models.PositiveIntegerField(default=0, verbose_name='attempts')),
                ('next_attempt_at', models.DateTimeField(db_index=True, default=core.clock.now, null=True, verbose_name='next attempt')),
                ('last_error', models.TextField(blank=True, verbose_name='last error')),
                ('notice', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deliveries', to='core.notice', verbose_name='notice')),
                ('address', models.EmailField(max_length=254, verbose_name='address')),
                ('message_id', models.CharField(max_length=200, unique=True, verbose_name='Message-ID')),
                ('state', models.CharField(choices=[('queued', 'Queued'), ('retrying', 'Retrying'), ('sent', 'Sent'), ('failed', 'Failed'), ('replaced', 'Not delivered; sent again'), ('withdrawn', 'Withheld')], db_index=True, default='queued', max_length=10, verbose_name='state')),
                ('sent_at', models.DateTimeField(null=True, verbose_name='sent')),
            ],
            options={
                'verbose_name': 'email delivery',
                'verbose_name_plural': 'email deliveries',
            },
        ),
        migrations.CreateModel(
            name='Setting',
            fields=[
                ('key', models.CharField(max_length=60, primary_key=True, serialize=False, verbose_name='key')),
                ('value', models.CharField(blank=True, max_length=400, verbose_name='value')),
            ],
            options={
                'verbose_name': 'parameter',
                'verbose_name_plural': 'parameters',
            },
        ),
    ]
