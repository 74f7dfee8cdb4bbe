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
            name='Batch',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('actor_kind', models.CharField(choices=[('member', "Member's user"), ('staff', 'Chamber staff'), ('operator', "Operator's command"), ('system', 'System'), ('venue', 'Venue'), ('depository', 'Depository')], max_length=10, verbose_name='kind of actor')),
                ('actor_label', models.CharField(blank=True, max_length=420, verbose_name='who')),
                ('acting_for', models.CharField(blank=True, max_length=12, verbose_name='acting for')),
                ('approved_by', models.CharField(blank=True, max_length=420, verbose_name='approved by')),
                ('channel', models.CharField(choices=[('portal', 'Portal'), ('admin', 'Back office'), ('api', 'API'), ('file', 'File'), ('command', 'Command'), ('schedule', 'Automatic')], max_length=10, verbose_name='channel')),
                ('received_at', models.DateTimeField(default=core.clock.now, verbose_name='received')),
                ('first_number', models.BigIntegerField()),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Cutoff',
            fields=[
                ('date', models.DateField(primary_key=True, serialize=False)),
            ],
        ),
        migrations.CreateModel(
            name='Destination',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('holder_id_type', models.CharField(choices=[('NIT', 'NIT'), ('CC', 'Citizenship card (CC)'), ('CE', "Foreigner's card (CE)"), ('PASSPORT', 'Passport'), ('FOREIGN', 'Foreign id')], max_length=10, verbose_name="holder's document type")),
                ('holder_id', models.CharField(max_length=30, verbose_name="holder's document number")),
                ('holder_name', models.CharField(max_length=200, verbose_name="holder's name")),
                ('account_code', models.CharField(max_length=12, verbose_name='account')),
                ('party_code', models.CharField(blank=True, max_length=5, verbose_name='party code')),
                ('share', models.PositiveIntegerField(default=1, verbose_name='parts of the whole')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
            ],
            options={
                'ordering': ['segment_id', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Instrument',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=30, unique=True, verbose_name='instrument')),
                ('kind', models.CharField(choices=[('future', 'Future'), ('fx_spot', 'FX spot'), ('cash', 'Cash trade'), ('repo', 'Repo'), ('loan', 'Securities loan')], max_length=10, verbose_name='kind')),
                ('multiplier', core.money.PriceField(verbose_name='multiplier')),
                ('last_trading_date', models.DateField(blank=True, null=True, verbose_name='last trading date')),
                ('expiry_date', models.DateField(blank=True, null=True, verbose_name='expiry date')),
                ('guarantee_percent', core.money.PriceField(blank=True, null=True, verbose_name='guarantee (%)')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
            ],
            options={
                'verbose_name': 'instrument',
                'verbose_name_plural': 'instruments',
            },
        ),
        migrations.CreateModel(
            name='BookedLine',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('long', core.money.QuantityField()),
                ('short', core.money.QuantityField()),
                ('offsetting', core.money.QuantityField()),
                ('price', core.money.PriceField(verbose_name='price')),
                ('destination', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='lines', to='operations.destination')),
                ('instrument', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='operations.instrument', verbose_name='instrument')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Part',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('side', models.CharField(choices=[('buy', 'Buy'), ('sell', 'Sell')], max_length=4, verbose_name='side')),
                ('quantity', core.money.QuantityField(verbose_name='quantity')),
                ('price', core.money.PriceField(verbose_name='price')),
                ('reserved', core.money.QuantityField(db_default=0, default=0, verbose_name='reserved')),
                ('account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
                ('instrument', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.instrument', verbose_name='instrument')),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='member')),
                ('party', models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.groupedparty', verbose_name='grouped party')),
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
            ],
            options={
                'verbose_name': 'open part',
                'verbose_name_plural': 'open parts',
            },
        ),
        migrations.CreateModel(
            name='PartyPosition',
            fields=[
            ],
            options={
                'verbose_name': 'position per grouped party',
                'verbose_name_plural': 'positions per grouped party',
                'proxy': True,
                'indexes': [],
                'constraints': [],
            },
            bases=('operations.part',),
        ),
        migrations.CreateModel(
            name='PositionTransfer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('holder_id_type', models.CharField(choices=[('NIT', 'NIT'), ('CC', 'Citizenship card (CC)'), ('CE', "Foreigner's card (CE)"), ('PASSPORT', 'Passport'), ('FOREIGN', 'Foreign id')], max_length=10, verbose_name="holder's document type")),
                ('holder_id', models.CharField(max_length=30, verbose_name="holder's document number")),
                ('holder_name', models.CharField(max_length=200, verbose_name="holder's name")),
                ('state', models.CharField(choices=[('draft', 'Draft'), ('to_sign', 'Waiting for the legal representative'), ('filed', 'With the chamber'), ('returned', 'More information requested'), ('accepted', 'Accepted'), ('failed', 'Could not be booked'), ('booked', 'Booked'), ('refused', 'Refused'), ('withdrawn', 'Withdrawn')], db_index=True, default='draft', max_length=10, verbose_name='state')),
                ('cause', models.CharField(choices=[('change_of_member', 'The third party wishes to change member'), ('acquisition', 'Acquisition of a member'), ('merger', 'Merger of a member'), ('spin_off', 'Spin-off of a member'), ('inheritance', 'Inheritance'), ('donation', 'Donation'), ('subrogation', 'Legal subrogation')], max_length=20, verbose_name='cause')),
                ('reason', models.TextField(verbose_name='reasons')),
                ('filed_by', models.CharField(blank=True, max_length=420, verbose_name='filed by')),
                ('filed_at', models.DateTimeField(blank=True, null=True, verbose_name='filed')),
                ('signed_by', models.CharField(blank=True, max_length=420, verbose_name='signed by')),
                ('signed_at', models.DateTimeField(blank=True, null=True, verbose_name='signed')),
                ('remark', models.TextField(blank=True, verbose_name="the chamber's remark")),
                ('verified_on', models.DateField(blank=True, null=True, verbose_name='verified on')),
                ('book_on', models.DateField(blank=True, null=True, verbose_name='booking day')),
                ('failure', models.TextField(blank=True, verbose_name='why it could not be booked')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.member', verbose_name='member')),
            ],
            options={
                'verbose_name': 'position transfer',
                'verbose_name_plural': 'position transfers',
            },
        ),
        migrations.AddField(
            model_name='destination',
            name='transfer',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='destinations', to='operations.positiontransfer'),
        ),
        migrations.CreateModel(
            name='Price',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('price', core.money.PriceField(verbose_name='price')),
                ('instrument', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='prices', to='operations.instrument', verbose_name='instrument')),
            ],
            options={
                'verbose_name': 'price',
                'verbose_name_plural': 'prices',
            },
        ),
        migrations.CreateModel(
            name='Rejection',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('row', models.PositiveIntegerField(verbose_name='row')),
                ('business_date', models.DateField(db_index=True, verbose_name='business date')),
                ('venue_code', models.CharField(max_length=40, verbose_name='venue')),
                ('reference', models.CharField(max_length=40, verbose_name='trade')),
                ('cause', models.CharField(choices=[('incomplete', 'A required value is missing'), ('conflicting_duplicate', 'Already accepted with other terms'), ('unknown_instrument', 'Unknown instrument'), ('venue_not_authorised', 'Venue not authorised for the segment'), ('link_down', 'Link down'), ('outside_session', 'Outside the acceptance session'), ('unknown_member', 'Not a member of the segment'), ('member_not_active', 'Member not active'), ('instrument_expired', 'Past the last trading date'), ('bad_settlement_date', 'Settlement date not allowed'), ('limit_exceeded', 'Limit or guarantees exceeded'), ('no_balance', 'The lender lacks the securities')], max_length=24, verbose_name='cause')),
                ('field', models.CharField(max_length=30, verbose_name='column')),
                ('article', models.CharField(max_length=12, verbose_name='article')),
                ('sent_json', models.TextField(verbose_name='as received')),
                ('batch', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rejections', to='operations.batch')),
            ],
            options={
                'verbose_name': 'rejected trade',
                'verbose_name_plural': 'rejected trades',
            },
        ),
        migrations.CreateModel(
            name='Seal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('last_event_id', models.BigIntegerField()),
                ('digest', models.CharField(max_length=64, verbose_name='seal')),
                ('session', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='seal', to='accounts.session', verbose_name='session')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Trade',
            fields=[
                ('id', models.BigIntegerField(primary_key=True, serialize=False, verbose_name="chamber's number")),
                ('trade_date', models.DateField(verbose_name='trade date')),
                ('reference', models.CharField(max_length=40, verbose_name='trade')),
                ('bare_reference', models.CharField(max_length=40)),
                ('quantity', core.money.QuantityField(verbose_name='quantity')),
                ('price', core.money.PriceField(verbose_name='price')),
                ('settlement_date', models.DateField(null=True, verbose_name='settlement date')),
                ('buyer_account', models.CharField(max_length=40)),
                ('seller_account', models.CharField(max_length=40)),
                ('extra_json', models.TextField()),
                ('batch', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.batch')),
                ('buyer', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='buyer')),
                ('instrument', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='trades', to='operations.instrument', verbose_name='instrument')),
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('seller', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='seller')),
                ('venue', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.venue', verbose_name='venue')),
            ],
            options={
                'verbose_name': 'trade',
                'verbose_name_plural': 'trades',
            },
        ),
        migrations.AddField(
            model_name='part',
            name='trade',
            field=models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='parts', to='operations.trade', verbose_name='trade'),
        ),
        migrations.CreateModel(
            name='Move',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('actor_kind', models.CharField(choices=[('member', "Member's user"), ('staff', 'Chamber staff'), ('operator', "Operator's command"), ('system', 'System'), ('venue', 'Venue'), ('depository', 'Depository')], max_length=10, verbose_name='kind of actor')),
                ('actor_label', models.CharField(blank=True, max_length=420, verbose_name='who')),
                ('acting_for', models.CharField(blank=True, max_length=12, verbose_name='acting for')),
                ('approved_by', models.CharField(blank=True, max_length=420, verbose_name='approved by')),
                ('channel', models.CharField(choices=[('portal', 'Portal'), ('admin', 'Back office'), ('api', 'API'), ('file', 'File'), ('command', 'Command'), ('schedule', 'Automatic')], max_length=10, verbose_name='channel')),
                ('kind', models.CharField(choices=[('A', 'Acceptance'), ('D', 'Allocation (D)'), ('T', 'Transfer (T)'), ('Z', 'Position transfer (Z)'), ('G', 'Give-up (G)'), ('X', 'Annulment (X)'), ('C', 'Close-out'), ('E', 'Expired or settled')], max_length=1, verbose_name='kind')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('at', models.DateTimeField(default=core.clock.now, verbose_name='when')),
                ('reference', models.CharField(max_length=220, null=True, verbose_name='reference')),
                ('side', models.CharField(choices=[('buy', 'Buy'), ('sell', 'Sell')], max_length=4, verbose_name='side')),
                ('quantity', core.money.QuantityField(verbose_name='quantity')),
                ('reason', models.TextField(blank=True, verbose_name='reason')),
                ('needs_explanation', models.BooleanField(default=False, verbose_name='to be explained')),
                ('from_account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='from account')),
                ('from_party', models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.groupedparty', verbose_name='from party')),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('to_account', models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='to account')),
                ('to_party', models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.groupedparty', verbose_name='to party')),
                ('trade', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='moves', to='operations.trade', verbose_name='trade')),
            ],
            options={
                'verbose_name': 'move',
                'verbose_name_plural': 'moves',
            },
        ),
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('side', models.CharField(choices=[('buy', 'Buy'), ('sell', 'Sell')], max_length=4, verbose_name='side')),
                ('quantity', core.money.QuantityField(verbose_name='quantity')),
                ('price', core.money.PriceField(verbose_name='price')),
                ('kind', models.CharField(choices=[('A', 'Acceptance'), ('D', 'Allocation (D)'), ('T', 'Transfer (T)'), ('Z', 'Position transfer (Z)'), ('G', 'Give-up (G)'), ('X', 'Annulment (X)'), ('C', 'Close-out'), ('E', 'Expired or settled')], max_length=1, verbose_name='kind')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.member', verbose_name='member')),
                ('party', models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.groupedparty', verbose_name='grouped party')),
                ('segment', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('instrument', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.instrument', verbose_name='instrument')),
                ('move', models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='entries', to='operations.move')),
                ('trade', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='entries', to='operations.trade', verbose_name='trade')),
            ],
            options={
                'verbose_name': 'journal entry',
                'verbose_name_plural': 'journal',
            },
        ),
        migrations.CreateModel(
            name='Annulment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('business_date', models.DateField(verbose_name='annulled on')),
                ('at', models.DateTimeField(default=core.clock.now, verbose_name='when')),
                ('trade', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='annulment', to='operations.trade', verbose_name='trade')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Withdrawal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('trade', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='withdrawal', to='operations.trade')),
            ],
        ),
        migrations.CreateModel(
            name='Charge',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('concept', models.CharField(choices=[('position_transfer', 'Position transfer (Z)'), ('late_give_up', 'Give-up of an older trade (G)')], max_length=20, verbose_name='concept')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('reference', models.CharField(max_length=20, verbose_name='reference')),
                ('quantity', core.money.QuantityField(verbose_name='quantity')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='charges', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
            ],
            options={
                'verbose_name': 'charge',
                'verbose_name_plural': 'charges',
                'constraints': [models.UniqueConstraint(fields=('reference', 'segment'), name='one_charge_per_case')],
            },
        ),
        migrations.CreateModel(
            name='FxBalance',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('settlement_date', models.DateField(verbose_name='settlement date')),
                ('usd_bought', core.money.AmountField(default=0, verbose_name='dollars bought')),
                ('usd_sold', core.money.AmountField(default=0, verbose_name='dollars sold')),
                ('cop_for_buys', core.money.AmountField(default=0, verbose_name='pesos for the dollars bought')),
                ('cop_for_sells', core.money.AmountField(default=0, verbose_name='pesos for the dollars sold')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.account', verbose_name='account')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('settlement_date', 'account'), name='one_balance_per_date')],
            },
        ),
        migrations.CreateModel(
            name='FxLimit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('currency', models.CharField(choices=[('COP', 'Pesos (COP)'), ('USD', 'Dollars (USD)')], max_length=3, verbose_name='currency')),
                ('limit', core.money.AmountField(verbose_name='limit')),
                ('clearing_member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='clearing member')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='applies to')),
            ],
            options={
                'verbose_name': 'FX limit',
                'verbose_name_plural': 'FX limits',
                'constraints': [models.UniqueConstraint(fields=('clearing_member', 'member', 'currency'), name='one_limit_per_currency')],
            },
        ),
        migrations.CreateModel(
            name='ClosingPosition',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('bought', core.money.QuantityField(verbose_name='bought')),
                ('sold', core.money.QuantityField(verbose_name='sold')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
                ('instrument', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.instrument', verbose_name='instrument')),
            ],
            options={
                'verbose_name': 'closing position',
                'verbose_name_plural': 'closing positions',
                'constraints': [models.UniqueConstraint(fields=('business_date', 'account', 'instrument'), name='one_closing_position')],
            },
        ),
        migrations.CreateModel(
            name='ClosingPartyPosition',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('bought', core.money.QuantityField(verbose_name='bought')),
                ('sold', core.money.QuantityField(verbose_name='sold')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
                ('party', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.groupedparty', verbose_name='grouped party')),
                ('instrument', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.instrument', verbose_name='instrument')),
            ],
            options={
                'verbose_name': 'closing position per grouped party',
                'verbose_name_plural': 'closing positions per grouped party',
                'indexes': [models.Index(fields=['account', 'business_date'], name='operations__account_3cdfa3_idx')],
                'constraints': [models.UniqueConstraint(fields=('business_date', 'party', 'instrument'), name='one_closing_party_position')],
            },
        ),
        migrations.CreateModel(
            name='Position',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('bought', core.money.QuantityField(verbose_name='bought')),
                ('sold', core.money.QuantityField(verbose_name='sold')),
                ('account', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='accounts.account', verbose_name='account')),
                ('instrument', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.instrument', verbose_name='instrument')),
            ],
            options={
                'verbose_name': 'position',
                'verbose_name_plural': 'positions',
                'indexes': [models.Index(fields=['instrument'], name='operations__instrum_d26824_idx')],
                'constraints': [models.UniqueConstraint(fields=('account', 'instrument'), name='one_position')],
            },
        ),
        migrations.CreateModel(
            name='Origin',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.account', verbose_name='account')),
                ('party', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.groupedparty', verbose_name='grouped party')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
                ('transfer', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='origins', to='operations.positiontransfer')),
            ],
            options={
                'ordering': ['segment_id'],
                'constraints': [models.UniqueConstraint(fields=('transfer', 'segment'), name='one_origin_per_segment')],
            },
        ),
        migrations.AddConstraint(
            model_name='destination',
            constraint=models.UniqueConstraint(fields=('transfer', 'segment', 'holder_id_type', 'holder_id'), name='one_destination_per_holder'),
        ),
        migrations.AddConstraint(
            model_name='price',
            constraint=models.UniqueConstraint(fields=('date', 'instrument'), name='one_price_per_day'),
        ),
        migrations.AddConstraint(
            model_name='trade',
            constraint=models.UniqueConstraint(fields=('bare_reference', 'trade_date', 'venue'), name='one_trade_per_key'),
        ),
        migrations.AddIndex(
            model_name='part',
            index=models.Index(fields=['account', 'id'], name='operations__account_0f86fb_idx'),
        ),
        migrations.AddIndex(
            model_name='part',
            index=models.Index(condition=models.Q(('party__isnull', False)), fields=['party', 'instrument', 'id'], name='parts_of_a_party'),
        ),
        migrations.AddConstraint(
            model_name='part',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gt', 0), ('reserved__gte', 0), ('reserved__lte', models.F('quantity'))), name='part_is_never_overdrawn'),
        ),
        migrations.AddIndex(
            model_name='move',
            index=models.Index(fields=['member', 'business_date', 'id'], name='operations__member__af1708_idx'),
        ),
        migrations.AddIndex(
            model_name='move',
            index=models.Index(fields=['business_date', 'segment'], name='operations__busines_526885_idx'),
        ),
        migrations.AddConstraint(
            model_name='move',
            constraint=models.UniqueConstraint(condition=models.Q(('reference__isnull', False)), fields=('member', 'reference'), name='one_move_per_reference'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(fields=['member', 'kind', 'business_date', 'id'], name='operations__member__391300_idx'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(fields=['business_date', 'segment'], name='operations__busines_be86b7_idx'),
        ),
    ]
