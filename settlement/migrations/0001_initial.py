import core.clock
import core.money
import django.core.validators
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
            name='LimitPoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('currency', models.CharField(choices=[('COP', 'Pesos (COP)'), ('USD', 'Dollars (USD)')], max_length=3, verbose_name='currency')),
                ('limit', core.money.AmountField(null=True, verbose_name='limit')),
                ('debt', core.money.AmountField(verbose_name='Most owed on one date')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('member', 'business_date', 'currency'), name='one_limit_point')],
            },
        ),
        migrations.CreateModel(
            name='PositionPoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('instrument', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='operations.instrument', verbose_name='instrument')),
                ('long', core.money.QuantityField(verbose_name='Long')),
                ('short', core.money.QuantityField(verbose_name='Short')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('member', 'business_date', 'instrument'), name='one_position_point')],
            },
        ),
        migrations.CreateModel(
            name='AccountSettlement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='member')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
                ('clearing_member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='clearing member')),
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
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='member')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('session', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.session', verbose_name='session')),
                ('for_others', core.money.AmountField(verbose_name='of which, for non-clearing members')),
            ],
            options={
                'verbose_name': 'daily statement',
                'verbose_name_plural': 'daily settlement',
                'indexes': [models.Index(fields=['member', 'business_date'], name='settlement__member__b86c7e_idx')],
                'constraints': [models.UniqueConstraint(fields=('session', 'member'), name='one_statement_per_session')],
            },
        ),
        migrations.CreateModel(
            name='MemberDefault',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('declared', 'Declared'), ('closed', 'Ended')], default='declared', max_length=10, verbose_name='state')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('date', models.DateField(verbose_name='date of the default')),
                ('reason', models.TextField(verbose_name='reason')),
            ],
            options={
                'verbose_name': 'default',
                'verbose_name_plural': 'defaults',
                'constraints': [models.UniqueConstraint(condition=models.Q(('state', 'declared')), fields=('member',), name='one_live_default')],
            },
        ),
        migrations.CreateModel(
            name='CloseOut',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('actor_kind', models.CharField(choices=[('member', "Member's user"), ('staff', 'Chamber staff'), ('operator', "Operator's command"), ('system', 'System'), ('venue', 'Venue'), ('depository', 'Depository')], max_length=10, verbose_name='kind of actor')),
                ('actor_label', models.CharField(blank=True, max_length=420, verbose_name='who')),
                ('acting_for', models.CharField(blank=True, max_length=12, verbose_name='acting for')),
                ('approved_by', models.CharField(blank=True, max_length=420, verbose_name='approved by')),
                ('channel', models.CharField(choices=[('portal', 'Portal'), ('admin', 'Back office'), ('api', 'API'), ('file', 'File'), ('command', 'Command'), ('schedule', 'Automatic')], max_length=10, verbose_name='channel')),
                ('default', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='close_outs', to='settlement.memberdefault')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('method', models.CharField(choices=[('opposite', 'By opposite position'), ('equity', 'By technical equity')], max_length=10, verbose_name='method')),
                ('business_date', models.DateField(verbose_name='business date')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='CloseOutShare',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('close_out', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='shares', to='settlement.closeout', verbose_name='close-out')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.account', verbose_name='account')),
                ('instrument', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='operations.instrument', verbose_name='instrument')),
                ('quantity', core.money.QuantityField(verbose_name='quantity (positive: buys)')),
                ('price', core.money.PriceField(verbose_name='price')),
                ('difference', core.money.AmountField(db_default=0)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='TechnicalEquity',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('date', models.DateField(verbose_name='date')),
                ('amount', core.money.AmountField(verbose_name='amount')),
            ],
            options={
                'verbose_name': 'technical equity',
                'verbose_name_plural': 'technical equity',
                'constraints': [models.UniqueConstraint(fields=('member', 'date'), name='one_equity_per_date')],
            },
        ),
        migrations.CreateModel(
            name='BilledMonth',
            fields=[
                ('month', models.DateField(primary_key=True, serialize=False)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='FeeStatement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('month', models.DateField(verbose_name='month')),
                ('issued_on', models.DateField(default=core.clock.today, verbose_name='date of issue')),
                ('total', core.money.AmountField(verbose_name='total (COP)')),
            ],
            options={
                'verbose_name': 'fee statement',
                'verbose_name_plural': 'fee statements',
                'constraints': [models.UniqueConstraint(fields=('member', 'month'), name='one_fee_statement_per_month')],
            },
        ),
        migrations.CreateModel(
            name='Tariff',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('concept', models.CharField(choices=[('position_transfer', 'Position transfer (Z)'), ('late_give_up', 'Give-up of an older trade (G)'), ('clearing', 'Clearing of accepted trades')], max_length=20, verbose_name='concept')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('valid_from', models.DateField(verbose_name='in force from')),
                ('fixed', core.money.AmountField(default=0, verbose_name='fee per case')),
                ('per_unit', core.money.PriceField(default=0, verbose_name='fee per unit')),
            ],
            options={
                'verbose_name': 'tariff',
                'verbose_name_plural': 'tariffs',
                'constraints': [models.UniqueConstraint(fields=('concept', 'segment', 'valid_from'), name='one_tariff_per_date')],
            },
        ),
        migrations.CreateModel(
            name='FeeLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('statement', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='settlement.feestatement')),
                ('tariff', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='settlement.tariff', verbose_name='tariff')),
                ('charge', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='operations.charge')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('quantity', core.money.QuantityField(verbose_name='quantity')),
                ('amount', core.money.AmountField(verbose_name='amount')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='FxObligation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('due', 'To pay'), ('late', 'In delay'), ('met', 'Awaiting pay-out'), ('settled', 'Settled')], db_index=True, max_length=10, verbose_name='state')),
                ('clearing_member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='clearing member')),
                ('settlement_date', models.DateField(verbose_name='settlement date')),
                ('reference', models.CharField(max_length=35, unique=True, verbose_name='payment reference')),
                ('cop', core.money.AmountField()),
                ('usd', core.money.AmountField()),
                ('gross_cop', core.money.AmountField()),
                ('gross_usd', core.money.AmountField()),
                ('pending_cop', core.money.AmountField()),
                ('pending_usd', core.money.AmountField()),
                ('published_at', models.DateTimeField(null=True, verbose_name='published')),
                ('late_at', models.DateTimeField(null=True, verbose_name='in delay since')),
            ],
            options={
                'verbose_name': 'FX obligation',
                'verbose_name_plural': 'FX obligations',
                'constraints': [models.UniqueConstraint(fields=('settlement_date', 'clearing_member'), name='one_obligation_per_date')],
            },
        ),
        migrations.CreateModel(
            name='PayIn',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('exception', 'Exception'), ('matched', 'Matched'), ('returned', 'Returned to the payer'), ('dismissed', 'Recorded by mistake')], db_index=True, max_length=10, verbose_name='state')),
                ('cause', models.CharField(blank=True, choices=[('unknown', 'No obligation has that reference'), ('other_account', 'Not credited to the settlement account'), ('not_owed', 'Nothing is owed in that currency'), ('repeated', 'Already paid'), ('short', 'Less than is owed'), ('excess', 'More than is owed'), ('not_yet_valued', 'Its value date has not come'), ('reversed', 'Counted by mistake, and reversed')], max_length=15, verbose_name='why it did not count')),
                ('source', models.CharField(choices=[('typed', 'Typed by staff'), ('table', 'CSV or XLSX file'), ('camt', 'Bank notification (camt.054)')], max_length=5, verbose_name='how it was recorded')),
                ('bank_reference', models.CharField(max_length=120, verbose_name="bank's transaction id")),
                ('value_date', models.DateField(verbose_name='value date')),
                ('currency', models.CharField(max_length=3, verbose_name='currency')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('reference', models.CharField(blank=True, max_length=140, verbose_name='payment reference')),
                ('payer', models.CharField(blank=True, max_length=140, verbose_name='payer')),
                ('account', models.CharField(blank=True, max_length=34, verbose_name='account credited')),
                ('obligation', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='pay_ins', to='settlement.fxobligation', verbose_name='FX obligation')),
            ],
            options={
                'verbose_name': 'FX pay-in',
                'verbose_name_plural': 'FX pay-ins and exceptions',
                'indexes': [models.Index(fields=['bank_reference'], name='settlement__bank_re_0029a9_idx')],
                'constraints': [models.UniqueConstraint(condition=models.Q(('state', 'dismissed'), _negated=True), fields=('value_date', 'currency', 'bank_reference'), name='one_pay_in_per_bank_id')],
            },
        ),
        migrations.CreateModel(
            name='CashMovement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('obligation', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='settlement.fxobligation', verbose_name='FX obligation')),
                ('kind', models.CharField(choices=[('pay_in', 'Paid by the member'), ('guarantee', 'Taken from guarantees'), ('pay_out', 'Paid by the chamber'), ('cover', 'Lent by a liquidity provider'), ('repayment', 'Repaid to the liquidity provider'), ('pay_in_reversal', 'Pay-in reversed'), ('pay_out_reversal', 'Pay-out reversed')], db_index=True, max_length=16, verbose_name='kind')),
                ('currency', models.CharField(choices=[('COP', 'Pesos (COP)'), ('USD', 'Dollars (USD)')], max_length=3, verbose_name='currency')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('at', models.DateTimeField(default=core.clock.now, verbose_name='when')),
                ('provider', models.CharField(blank=True, max_length=140, verbose_name='liquidity provider')),
                ('pay_in', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='settlement.payin')),
                ('repays', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='repayment', to='settlement.cashmovement')),
                ('reverses', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reversal', to='settlement.cashmovement')),
                ('reason', models.TextField(blank=True, db_default='', verbose_name='reason')),
                ('attempt', models.PositiveSmallIntegerField(db_default=1)),
                ('instruction', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='payment instruction')),
            ],
            options={
                'verbose_name': 'FX cash movement',
                'verbose_name_plural': 'FX cash book',
                'constraints': [models.UniqueConstraint(condition=models.Q(('kind__in', ['pay_in', 'pay_out'])), fields=('obligation', 'currency', 'attempt'), name='one_whole_payment_per_currency')],
            },
        ),
        migrations.CreateModel(
            name='PaymentDetails',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='clearing member')),
                ('cud_account', models.CharField(blank=True, max_length=34, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9-]+\\Z', 'Use only letters, digits and hyphens.')], verbose_name='CUD account')),
                ('bic', models.CharField(blank=True, max_length=11, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?\\Z', 'A BIC has 8 or 11 characters, as in AAAACOBBXXX.')], verbose_name='own BIC')),
                ('bank_bic', models.CharField(blank=True, max_length=11, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?\\Z', 'A BIC has 8 or 11 characters, as in AAAACOBBXXX.')], verbose_name='BIC of its dollar bank')),
                ('usd_account', models.CharField(blank=True, max_length=34, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9-]+\\Z', 'Use only letters, digits and hyphens.')], verbose_name='dollar account')),
            ],
            options={
                'verbose_name': 'payment details',
                'verbose_name_plural': 'FX payment details',
            },
        ),
        migrations.CreateModel(
            name='Guarantee',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.account', verbose_name='account')),
                ('currency', models.CharField(choices=[('COP', 'Pesos (COP)'), ('USD', 'Dollars (USD)')], max_length=3, verbose_name='currency')),
                ('required', core.money.AmountField(db_default=0, default=0, verbose_name='required')),
                ('posted', core.money.AmountField(db_default=0, default=0, verbose_name='posted')),
                ('shortfall', core.money.AmountField(db_default=0, default=0, verbose_name='shortfall')),
                ('state', models.CharField(choices=[('covered', 'Covered'), ('short', 'Shortfall')], db_default='covered', default='covered', max_length=10, verbose_name='state')),
            ],
            options={
                'verbose_name': 'guarantee',
                'verbose_name_plural': 'guarantees',
                'indexes': [models.Index(fields=['-shortfall', '-required', 'id'], name='settlement__shortfa_1109d6_idx')],
                'constraints': [models.UniqueConstraint(fields=('account', 'currency'), name='one_guarantee_per_currency'), models.CheckConstraint(condition=models.Q(('posted__gte', 0)), name='guarantee_is_never_overdrawn')],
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
                ('guarantee', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='movements', to='settlement.guarantee', verbose_name='guarantee')),
                ('kind', models.CharField(choices=[('deposit', 'Deposit'), ('withdrawal', 'Withdrawal'), ('return', 'Returned by the chamber'), ('application', 'Applied to a debt')], max_length=12, verbose_name='kind')),
                ('at', models.DateTimeField(default=core.clock.now, verbose_name='when')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('amount', core.money.AmountField(verbose_name='amount')),
                ('balance', core.money.AmountField(verbose_name='posted afterwards')),
                ('reference', models.CharField(blank=True, max_length=60, verbose_name='reference')),
                ('reason', models.TextField(verbose_name='reason')),
            ],
            options={
                'verbose_name': 'guarantee movement',
                'verbose_name_plural': 'guarantee movements',
                'constraints': [models.UniqueConstraint(condition=models.Q(('reference', ''), _negated=True), fields=('guarantee', 'reference'), name='one_movement_per_reference')],
            },
        ),
        migrations.CreateModel(
            name='Valuation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('segment', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('at', models.DateTimeField(verbose_name='worked out')),
                ('left_out', models.JSONField(default=list)),
            ],
        ),
    ]
