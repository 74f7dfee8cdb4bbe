import core.clock
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
        ('core', '0001_initial'),
        ('operations', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='ExplanationCase',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('requested', 'Awaiting receipt'), ('received', 'Awaiting the letter'), ('answered', 'Under review'), ('archived', 'Archived'), ('reported', 'Reported'), ('unanswered', 'Reported for silence')], db_index=True, default='requested', max_length=10, verbose_name='state')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('month', models.DateField(db_index=True, verbose_name='month')),
                ('segments', models.CharField(blank=True, max_length=60)),
                ('move_count', models.PositiveIntegerField(default=0, verbose_name='moves')),
                ('request', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.notice')),
                ('term_days', models.PositiveSmallIntegerField(verbose_name='business days to answer')),
                ('received_on', models.DateField(null=True, verbose_name='date of receipt')),
                ('evidence', models.CharField(blank=True, choices=[('opened', 'A user opened the request'), ('downloaded', 'A user downloaded the request'), ('answered', 'The member answered it'), ('proof', 'Proof recorded by the chamber')], max_length=10, verbose_name='evidence of receipt')),
                ('letter', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document')),
                ('answered_on', models.DateField(null=True, verbose_name='date of the answer')),
                ('signed_by', models.CharField(blank=True, max_length=420, verbose_name='signed by')),
                ('is_late', models.BooleanField(null=True, verbose_name='late letter')),
                ('has_unread_letter', models.BooleanField(default=False, verbose_name='letter to read')),
                ('remark', models.TextField(blank=True, verbose_name="the chamber's remark")),
                ('closed_at', models.DateTimeField(null=True, verbose_name='closed')),
                ('owes_amv', models.BooleanField(default=False)),
            ],
            options={
                'verbose_name': 'request for explanation',
                'verbose_name_plural': 'requests for explanation',
            },
        ),
        migrations.CreateModel(
            name='Question',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('case', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='questions', to='compliance.explanationcase', verbose_name='case')),
                ('move', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='question', to='operations.move', verbose_name='move')),
                ('ruling', models.CharField(choices=[('pending', 'Not yet ruled on'), ('archived', 'Operational error'), ('reported', 'Not an operational error'), ('unanswered', 'Not explained in time')], db_default='pending', max_length=10, verbose_name='ruling')),
                ('grounds', models.TextField(db_default='', verbose_name='grounds')),
                ('ruled_by', models.CharField(db_default='', max_length=420, verbose_name='ruled by')),
                ('ruled_at', models.DateTimeField(null=True, verbose_name='date of the ruling')),
            ],
            options={
                'verbose_name': 'move to explain',
                'verbose_name_plural': 'moves to explain',
            },
        ),
        migrations.CreateModel(
            name='MonthlyReport',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('month', models.DateField(db_index=True, verbose_name='month')),
                ('segments', models.CharField(blank=True, max_length=60)),
                ('version', models.PositiveSmallIntegerField(default=1, verbose_name='version')),
                ('state', models.CharField(choices=[('active', 'Current'), ('replaced', 'Replaced')], default='active', max_length=10, verbose_name='state')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='date')),
                ('last_move_id', models.BigIntegerField()),
                ('is_early', models.BooleanField(default=False, verbose_name="made before the month's last close")),
                ('correction', models.TextField(blank=True, verbose_name='reason for the correction')),
                ('allocations', models.PositiveIntegerField(verbose_name='allocations')),
                ('swept', models.PositiveIntegerField(verbose_name='to the residual account')),
                ('daily_to_own', models.PositiveIntegerField(verbose_name='daily to own')),
                ('transfers', models.PositiveIntegerField(verbose_name='transfers')),
                ('explainable', models.PositiveIntegerField(verbose_name='transfers to explain')),
                ('owes_amv', models.BooleanField(default=False)),
            ],
            options={
                'verbose_name': 'monthly report',
                'verbose_name_plural': 'monthly reports',
                'constraints': [models.UniqueConstraint(fields=('member', 'month', 'version'), name='one_report_per_version')],
            },
        ),
        migrations.CreateModel(
            name='ReportedMonth',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField(unique=True)),
                ('is_final', models.BooleanField(default=False)),
            ],
        ),
    ]
