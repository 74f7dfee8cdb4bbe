import core.clock
import core.money
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
        ('core', '0001_initial'),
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
            name='GiveInLimit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('active', 'In force'), ('revoked', 'Lifted')], default='active', max_length=10, verbose_name='state')),
                ('per_request', core.money.QuantityField(null=True, verbose_name='most per request')),
                ('per_day', core.money.QuantityField(null=True, verbose_name='most per day')),
                ('conditions', models.TextField(blank=True, verbose_name='conditions')),
                ('client', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.client', verbose_name='third party')),
                ('destination', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='destination member')),
                ('origin', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='origin member')),
            ],
            options={
                'verbose_name': 'give-in limit',
                'verbose_name_plural': 'give-in limits',
            },
        ),
        migrations.CreateModel(
            name='GiveInSuspension',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('suspended', 'In force'), ('closed', 'Lifted')], default='suspended', max_length=10, verbose_name='state')),
                ('breach', models.TextField(verbose_name='risk limit exceeded')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
            ],
            options={
                'verbose_name': 'suspension of give-ins',
                'verbose_name_plural': 'suspensions of give-ins',
            },
        ),
        migrations.CreateModel(
            name='GiveUp',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('pending', 'Pending'), ('executed', 'Executed'), ('refused', 'Refused'), ('withdrawn', 'Withdrawn'), ('lapsed', 'Cancelled at the close'), ('cancelled', 'Cancelled by the chamber'), ('disowned', 'Disowned'), ('settling', 'Disowned, notice given'), ('settled', 'Disowned and settled')], db_index=True, default='pending', max_length=10, verbose_name='state')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('route', models.CharField(choices=[('third_to_third', "Between a third party's accounts"), ('third_to_own', "To the destination's own account"), ('own_to_third', "From the origin's own account")], max_length=14, verbose_name='route')),
                ('side', models.CharField(choices=[('buy', 'Buy'), ('sell', 'Sell')], max_length=4, verbose_name='side')),
                ('quantity', core.money.QuantityField(verbose_name='quantity')),
                ('price', core.money.PriceField(verbose_name='price')),
                ('commission', core.money.AmountField(null=True, verbose_name='commission carried over')),
                ('has_fee', models.BooleanField(default=False, verbose_name='fee due')),
                ('reference', models.CharField(max_length=220, verbose_name='reference')),
                ('named_account', models.CharField(blank=True, max_length=12, verbose_name='account named')),
                ('named_party', models.CharField(blank=True, max_length=5)),
                ('reason', models.TextField(blank=True, verbose_name='note')),
                ('decision', models.CharField(blank=True, choices=[('closed_out', 'Position closed'), ('sent_on', 'Sent in a new request'), ('kept', 'Kept, to be settled here')], max_length=10, verbose_name="origin's decision")),
                ('accepted_at', models.DateTimeField(null=True, verbose_name='accepted by the destination')),
                ('consented_at', models.DateTimeField(null=True, verbose_name='accepted by its clearing member')),
                ('refusal', models.TextField(blank=True, verbose_name='reason for refusing')),
                ('clearer', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name="destination's clearing member")),
                ('destination', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='destination member')),
                ('from_account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.account', verbose_name='from account')),
                ('from_party', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.groupedparty', verbose_name='from party')),
                ('origin', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='origin member')),
                ('segment', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('settler', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='settled by')),
                ('to_account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.account', verbose_name='to account')),
                ('to_party', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.groupedparty', verbose_name='to party')),
            ],
            options={
                'verbose_name': 'give-up',
                'verbose_name_plural': 'give-ups',
            },
        ),
        migrations.CreateModel(
            name='ClientNotice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('to_deliver', 'To be delivered'), ('sent', 'Sent by email'), ('done', 'Delivered by the member')], db_index=True, max_length=10, verbose_name='state')),
                ('topic', models.CharField(choices=[('executed', 'Give-up executed'), ('order_refused', 'Give-up order refused'), ('not_taken', 'Give-up not accepted'), ('closed_out', 'Position closed'), ('limit', 'Limits on give-ins'), ('settlement', 'Settlement of a disowned give-up')], max_length=14, verbose_name='topic')),
                ('client', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.client', verbose_name='third party')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('notice', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.notice')),
                ('segment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('limit', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='client_notices', to='operations.giveinlimit')),
                ('give_up', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='client_notices', to='operations.giveup', verbose_name='give-up')),
            ],
            options={
                'verbose_name': 'notice to a third party',
                'verbose_name_plural': 'notices to third parties',
            },
        ),
        migrations.CreateModel(
            name='GiveUpLink',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('proposed', 'Proposed'), ('active', 'Active'), ('closed', 'Ended')], default='proposed', max_length=10, verbose_name='state')),
                ('reference', models.CharField(max_length=40, verbose_name='shared reference')),
                ('auto_send', models.BooleanField(default=True, verbose_name='automatic sending')),
                ('auto_send_limit', core.money.QuantityField(blank=True, null=True, verbose_name='largest quantity sent automatically')),
                ('auto_accept', models.BooleanField(default=False, verbose_name='automatic acceptance')),
                ('auto_accept_limit', core.money.QuantityField(blank=True, null=True, verbose_name='largest quantity accepted automatically')),
                ('destination', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='destination member')),
                ('origin', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='origin member')),
                ('proposer', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='proposed by')),
            ],
            options={
                'verbose_name': 'give-up link',
                'verbose_name_plural': 'give-up links',
            },
        ),
        migrations.AddField(
            model_name='giveup',
            name='link',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='operations.giveuplink'),
        ),
        migrations.CreateModel(
            name='GiveUpSwitch',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('is_enabled', models.BooleanField(default=False, verbose_name='give-ups enabled')),
                ('member', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
            ],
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
        migrations.AddField(
            model_name='giveinlimit',
            name='instrument',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='operations.instrument', verbose_name='instrument'),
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
            ],
            options={
                'verbose_name': 'move',
                'verbose_name_plural': 'moves',
            },
        ),
        migrations.AddField(
            model_name='giveup',
            name='move',
            field=models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.move', verbose_name='move'),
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
            },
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
        migrations.AddField(
            model_name='move',
            name='trade',
            field=models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='moves', to='operations.trade', verbose_name='trade'),
        ),
        migrations.AddField(
            model_name='giveup',
            name='trade',
            field=models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='give_ups', to='operations.trade', verbose_name='trade'),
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
            name='UnsentGiveUp',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('side', models.CharField(choices=[('buy', 'Buy'), ('sell', 'Sell')], max_length=4, verbose_name='side')),
                ('code', models.CharField(max_length=40, verbose_name='code')),
                ('cause', models.TextField(verbose_name='cause')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.segment', verbose_name='segment')),
                ('trade', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='operations.trade', verbose_name='trade')),
            ],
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
            name='ClearingConsent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('auto_accept', models.BooleanField(default=False, verbose_name='automatic acceptance')),
                ('auto_accept_limit', core.money.QuantityField(blank=True, null=True, verbose_name='largest quantity accepted automatically')),
                ('clearing_member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='clearing member')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='accounts.member', verbose_name='member')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('clearing_member', 'member'), name='one_clearing_consent')],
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
        migrations.AddConstraint(
            model_name='giveuplink',
            constraint=models.UniqueConstraint(condition=models.Q(('state', 'closed'), _negated=True), fields=('origin', 'reference', 'destination'), name='one_live_link_per_reference'),
        ),
        migrations.AddConstraint(
            model_name='closingposition',
            constraint=models.UniqueConstraint(fields=('business_date', 'account', 'instrument'), name='one_closing_position'),
        ),
        migrations.AddIndex(
            model_name='closingpartyposition',
            index=models.Index(fields=['account', 'business_date'], name='operations__account_3cdfa3_idx'),
        ),
        migrations.AddConstraint(
            model_name='closingpartyposition',
            constraint=models.UniqueConstraint(fields=('business_date', 'party', 'instrument'), name='one_closing_party_position'),
        ),
        migrations.AddIndex(
            model_name='position',
            index=models.Index(fields=['instrument'], name='operations__instrum_d26824_idx'),
        ),
        migrations.AddConstraint(
            model_name='position',
            constraint=models.UniqueConstraint(fields=('account', 'instrument'), name='one_position'),
        ),
        migrations.AddConstraint(
            model_name='origin',
            constraint=models.UniqueConstraint(fields=('transfer', 'segment'), name='one_origin_per_segment'),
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
            model_name='giveup',
            index=models.Index(fields=['origin', 'business_date'], name='operations__origin__724746_idx'),
        ),
        migrations.AddIndex(
            model_name='giveup',
            index=models.Index(fields=['destination', 'business_date'], name='operations__destina_937457_idx'),
        ),
        migrations.AddConstraint(
            model_name='giveup',
            constraint=models.UniqueConstraint(fields=('origin', 'reference'), name='one_give_up_per_reference'),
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
