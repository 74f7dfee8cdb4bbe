import core.clock
import datetime
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
        ('core', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Subscription',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='user')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('report', models.CharField(max_length=60, verbose_name='report')),
                ('frequency', models.CharField(choices=[('daily', 'Every business day'), ('weekly', 'Every week'), ('monthly', 'Every month')], max_length=7, verbose_name='frequency')),
                ('file_format', models.CharField(choices=[('pdf', 'PDF'), ('xlsx', 'XLSX'), ('csv', 'CSV')], max_length=4, verbose_name='format')),
                ('language', models.CharField(choices=[('es', 'Español'), ('en', 'English')], max_length=5, verbose_name='language')),
                ('state', models.CharField(choices=[('active', 'Active'), ('cancelled', 'Cancelled')], default='active', max_length=10, verbose_name='state')),
                ('next_start', models.DateField(verbose_name='next period starts')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
            ],
            options={
                'verbose_name': 'scheduled report',
                'verbose_name_plural': 'reports by email',
                'constraints': [models.UniqueConstraint(condition=models.Q(('state', 'active')), fields=('user', 'member', 'report', 'frequency', 'file_format'), name='one_subscription_alike')],
            },
        ),
        migrations.CreateModel(
            name='Mailing',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('subscription', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='mailings', to='portal.subscription')),
                ('first_day', models.DateField(verbose_name='first day')),
                ('last_day', models.DateField(verbose_name='last day')),
                ('segments', models.JSONField(default=list)),
                ('notice', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.notice')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('subscription', 'first_day'), name='one_mailing_per_period')],
            },
        ),
        migrations.CreateModel(
            name='Timetable',
            fields=[
                ('segment', models.CharField(choices=[('derivatives', 'Derivatives'), ('fixed_income', 'Fixed income'), ('equities', 'Equities'), ('fx', 'FX')], max_length=12, primary_key=True, serialize=False, verbose_name='segment')),
                ('is_on', models.BooleanField(default=False, verbose_name='runs by itself')),
                ('day_opens', models.TimeField(default=datetime.time(7, 0), verbose_name='the day opens')),
                ('day_closes', models.TimeField(default=datetime.time(19, 0), verbose_name='the day closes')),
                ('hours', models.JSONField()),
            ],
            options={
                'verbose_name': 'timetable',
                'verbose_name_plural': 'timetables',
            },
        ),
        migrations.CreateModel(
            name='Setback',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('timetable', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='setbacks', to='portal.timetable', verbose_name='segment')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('step', models.CharField(choices=[('open_day', 'Open the day'), ('adopt_day', "Set the day's hours"), ('open_window', 'Open the window'), ('close_window', 'Close the window'), ('close_day', 'Close the day')], max_length=12, verbose_name='step')),
                ('window', models.CharField(blank=True, choices=[('acceptance', 'Acceptance'), ('management', 'Trade management'), ('complementation', 'Complementation'), ('fx_publication', 'Stage 1: publication'), ('fx_pay_in', 'Stage 2: members pay'), ('fx_pay_out', 'Stage 3: the chamber pays'), ('fx_delays', 'Stage 4: delays')], max_length=20, verbose_name='window')),
                ('code', models.CharField(max_length=60, verbose_name='code')),
                ('cause', models.TextField(verbose_name='cause')),
                ('attempts', models.PositiveIntegerField(default=0, verbose_name='attempts')),
                ('since', models.DateTimeField(default=core.clock.now, verbose_name='first failure')),
                ('next_attempt_at', models.DateTimeField(default=core.clock.now, verbose_name='next attempt')),
                ('resolved_at', models.DateTimeField(db_index=True, null=True, verbose_name='overcome')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('timetable', 'business_date', 'step', 'window'), name='one_setback_per_move')],
            },
        ),
        migrations.CreateModel(
            name='Upload',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('checking', 'Being checked'), ('ambiguous', 'Needs the decimal mark'), ('ready', 'Waiting for confirmation'), ('loading', 'Being loaded'), ('accepted', 'Loaded'), ('refused', 'Has errors'), ('failed', 'Interrupted'), ('withdrawn', 'Discarded')], db_index=True, default='checking', max_length=10, verbose_name='state')),
                ('kind', models.CharField(max_length=40, verbose_name='kind')),
                ('member', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to='accounts.member', verbose_name='member')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='sent by')),
                ('document', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='file')),
                ('decimal_mark', models.CharField(blank=True, choices=[('comma', 'Comma: 1.234,50'), ('point', 'Point: 1,234.50')], max_length=5, verbose_name='decimal mark')),
                ('requester', models.JSONField()),
                ('language', models.CharField(max_length=5)),
                ('claimed_at', models.DateTimeField(null=True)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('rows', models.PositiveIntegerField(null=True, verbose_name='rows')),
                ('understood', models.JSONField(default=list)),
                ('first_rows', models.JSONField(default=list)),
                ('counts', models.JSONField(null=True)),
                ('problems', models.JSONField(default=list)),
            ],
            options={
                'verbose_name': 'upload',
                'verbose_name_plural': 'uploads',
            },
        ),
    ]
