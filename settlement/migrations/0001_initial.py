import core.clock
import core.money
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Guarantee',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('currency', models.CharField(choices=[('COP', 'Pesos (COP)'), ('USD', 'Dollars (USD)')], max_length=3, verbose_name='currency')),
                ('required', core.money.AmountField(db_default=0, default=0, verbose_name='required')),
                ('posted', core.money.AmountField(db_default=0, default=0, verbose_name='posted')),
                ('shortfall', core.money.AmountField(db_default=0, default=0, verbose_name='shortfall')),
                ('state', models.CharField(choices=[('covered', 'Covered'), ('short', 'Short')], db_default='covered', db_index=True, default='covered', max_length=10, verbose_name='state')),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.account', verbose_name='account')),
            ],
            options={
                'verbose_name': 'guarantee',
                'verbose_name_plural': 'guarantees',
            },
        ),
        migrations.CreateModel(
            name='GuaranteeMovement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('actor_kind', models.CharField(choices=[('member', "Member's user"), ('staff', 'Chamber staff'), ('operator', "Operator's command"), ('system', 'System'), ('venue', 'Venue'), ('depository', 'Depository')], max_length=10, verbose_name='kind of actor')),
                ('actor_label', models.CharField(blank=True, max_length=420, verbose_name='who')),
                ('acting_for', models.CharField(blank=True, max_length=12, verbose_name='acting for')),
                ('approved_by', models.CharField(blank=True, max_length=420, verbose_name='approved by')),
                ('channel', models.CharField(choices=[('portal', 'Portal'), ('admin', 'Back office'), ('api', 'API'), ('file', 'File'), ('command', 'Command'), ('schedule', 'Automatic')], max_length=10, verbose_name='channel')),
                ('kind', models.CharField(choices=[('deposit', 'Deposit'), ('withdrawal', 'Withdrawal'), ('return', 'Returned by the chamber'), ('application', 'Applied to a debt')], max_length=12, verbose_name='kind')),
                ('at', models.DateTimeField(default=core.clock.now, verbose_name='when')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('balance', core.money.AmountField(verbose_name='posted afterwards')),
                ('reference', models.CharField(blank=True, max_length=60, verbose_name='reference')),
                ('reason', models.TextField(verbose_name='reason')),
                ('guarantee', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='settlement.guarantee', verbose_name='guarantee')),
            ],
            options={
                'verbose_name': 'guarantee movement',
                'verbose_name_plural': 'guarantee movements',
            },
        ),
        migrations.CreateModel(
            name='Valuation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField(verbose_name='worked out')),
                ('left_out', models.JSONField(default=list)),
                ('segment', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
            ],
        ),
        migrations.CreateModel(
            name='AccountSettlement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
                ('clearing_member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='clearing member')),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
            ],
            options={
                'verbose_name': 'settlement of an account',
                'verbose_name_plural': 'settlement by account',
                'indexes': [models.Index(fields=['member', 'business_date'], name='settlement__member__bf306d_idx'), models.Index(fields=['clearing_member', 'business_date'], name='settlement__clearin_93802e_idx')],
                'constraints': [models.UniqueConstraint(fields=('business_date', 'account'), name='one_settlement_per_day')],
            },
        ),
        migrations.CreateModel(
            name='DailyStatement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('for_others', core.money.AmountField(verbose_name='of which, for non-clearing members')),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('session', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.session', verbose_name='session')),
            ],
            options={
                'verbose_name': 'daily statement',
                'verbose_name_plural': 'daily statements',
                'indexes': [models.Index(fields=['member', 'business_date'], name='settlement__member__b86c7e_idx')],
                'constraints': [models.UniqueConstraint(fields=('session', 'member'), name='one_statement_per_session')],
            },
        ),
        migrations.AddConstraint(
            model_name='guarantee',
            constraint=models.UniqueConstraint(fields=('account', 'currency'), name='one_guarantee_per_currency'),
        ),
        migrations.AddConstraint(
            model_name='guarantee',
            constraint=models.CheckConstraint(condition=models.Q(('posted__gte', 0)), name='guarantee_is_never_overdrawn'),
        ),
        migrations.AddConstraint(
            model_name='guaranteemovement',
            constraint=models.UniqueConstraint(condition=models.Q(('reference', ''), _negated=True), fields=('guarantee', 'reference'), name='one_movement_per_reference'),
        ),
    ]
