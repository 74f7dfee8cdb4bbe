import core.clock
import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
    ]

    operations = [
        migrations.CreateModel(
            name='Authority',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, unique=True, verbose_name='name')),
                ('email', models.EmailField(max_length=254, verbose_name='email')),
                ('is_amv', models.BooleanField(default=False, verbose_name='is the AMV')),
                ('hears_of_annulments', models.BooleanField(default=True, verbose_name='is told of annulments and corrections')),
            ],
            options={
                'verbose_name': 'authority',
                'verbose_name_plural': 'authorities',
            },
        ),
        migrations.CreateModel(
            name='ThirdParty',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('id_type', models.CharField(choices=[('NIT', 'NIT'), ('CC', 'Citizenship card (CC)'), ('CE', "Foreigner's card (CE)"), ('PASSPORT', 'Passport'), ('FOREIGN', 'Foreign id')], max_length=10, verbose_name='document type')),
                ('id_number', models.CharField(max_length=30, verbose_name='document number')),
            ],
            options={
                'verbose_name': 'third party',
                'verbose_name_plural': 'third parties',
                'constraints': [models.UniqueConstraint(fields=('id_type', 'id_number'), name='one_party_per_document')],
            },
        ),
        migrations.CreateModel(
            name='Replay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('caller', models.CharField(max_length=40)),
                ('key', models.CharField(max_length=200)),
                ('request_hash', models.CharField(max_length=200)),
                ('status', models.PositiveSmallIntegerField()),
                ('body', models.JSONField(null=True)),
                ('created_at', models.DateTimeField(default=core.clock.now)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('caller', 'key'), name='one_answer_per_key')],
            },
        ),
        migrations.CreateModel(
            name='Segment',
            fields=[
                ('code', models.CharField(choices=[('derivatives', 'Derivatives'), ('fixed_income', 'Fixed income'), ('equities', 'Equities'), ('fx', 'FX')], max_length=12, primary_key=True, serialize=False, verbose_name='segment')),
                ('windows', models.JSONField(default=list)),
                ('admission_accounts', models.JSONField(default=list)),
                ('takes_account_requests', models.BooleanField(verbose_name='members may ask for further accounts')),
                ('has_allocation', models.BooleanField(verbose_name='allocation (D)')),
                ('has_transfer', models.BooleanField(verbose_name='transfer (T)')),
                ('has_position_transfer', models.BooleanField(verbose_name='position transfer (Z)')),
                ('has_give_up', models.BooleanField(verbose_name='give-up (G)')),
                ('residual_may_be_transferred', models.BooleanField(verbose_name='transfers out of the residual account')),
                ('has_early_settlement', models.BooleanField(verbose_name='early settlement')),
                ('closes_out_by_equity', models.BooleanField(verbose_name='close-out by technical equity')),
            ],
            options={
                'verbose_name': 'segment',
                'verbose_name_plural': 'segments',
            },
        ),
        migrations.CreateModel(
            name='Member',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=12, unique=True, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9_-]+\\Z', 'Use only letters, digits, hyphens and underscores.')], verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('nit', models.CharField(max_length=20, verbose_name='NIT')),
                ('kind', models.CharField(choices=[('general', 'General clearing member'), ('individual', 'Individual clearing member'), ('non_clearing', 'Non-clearing member')], max_length=12, verbose_name='kind')),
                ('status', models.CharField(choices=[('active', 'Active'), ('suspended', 'Suspended'), ('excluded', 'Excluded')], default='active', max_length=10, verbose_name='status')),
                ('legal_representative', models.CharField(max_length=200, verbose_name='legal representative')),
                ('email', models.EmailField(max_length=254, verbose_name="legal representative's email")),
                ('language', models.CharField(choices=[('es', 'Español'), ('en', 'English')], default='es', max_length=5, verbose_name='language of notices')),
                ('segments', models.ManyToManyField(related_name='members', to='accounts.segment', verbose_name='segments')),
            ],
            options={
                'verbose_name': 'member',
                'verbose_name_plural': 'members',
                'permissions': [('read:derivatives', 'read in derivatives'), ('read:fixed_income', 'read in fixed_income'), ('read:equities', 'read in equities'), ('read:fx', 'read in fx'), ('administer:derivatives', 'administer in derivatives'), ('administer:fixed_income', 'administer in fixed_income'), ('administer:equities', 'administer in equities'), ('administer:fx', 'administer in fx'), ('allocate:derivatives', 'allocate in derivatives'), ('allocate:fixed_income', 'allocate in fixed_income'), ('allocate:equities', 'allocate in equities'), ('allocate:fx', 'allocate in fx'), ('transfer:derivatives', 'transfer in derivatives'), ('transfer:fixed_income', 'transfer in fixed_income'), ('transfer:equities', 'transfer in equities'), ('transfer:fx', 'transfer in fx'), ('send_give_up:derivatives', 'send_give_up in derivatives'), ('send_give_up:fixed_income', 'send_give_up in fixed_income'), ('send_give_up:equities', 'send_give_up in equities'), ('send_give_up:fx', 'send_give_up in fx'), ('approve_give_up:derivatives', 'approve_give_up in derivatives'), ('approve_give_up:fixed_income', 'approve_give_up in fixed_income'), ('approve_give_up:equities', 'approve_give_up in equities'), ('approve_give_up:fx', 'approve_give_up in fx'), ('sign:derivatives', 'sign in derivatives'), ('sign:fixed_income', 'sign in fixed_income'), ('sign:equities', 'sign in equities'), ('sign:fx', 'sign in fx'), ('represent:derivatives', 'represent in derivatives'), ('represent:fixed_income', 'represent in fixed_income'), ('represent:equities', 'represent in equities'), ('represent:fx', 'represent in fx')],
            },
        ),
        migrations.CreateModel(
            name='FourEyesRule',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='four_eyes_rules', to='accounts.member')),
                ('action', models.CharField(max_length=40)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('member', 'action'), name='one_rule_per_action')],
            },
        ),
        migrations.CreateModel(
            name='Agreement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='agreements', to='accounts.member', verbose_name='member')),
                ('clearing_member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='cleared_agreements', to='accounts.member', verbose_name='clearing member')),
                ('rank', models.PositiveSmallIntegerField(default=0)),
            ],
            options={
                'verbose_name': 'agreement',
                'verbose_name_plural': 'agreements',
                'constraints': [models.UniqueConstraint(fields=('member', 'clearing_member'), name='one_agreement')],
            },
        ),
        migrations.CreateModel(
            name='Venue',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=12, unique=True, validators=[django.core.validators.RegexValidator('\\A[A-Z0-9_-]+\\Z', 'Use only letters, digits, hyphens and underscores.')], verbose_name='code')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('email', models.EmailField(max_length=254, verbose_name='email')),
                ('link_is_up', models.BooleanField(default=True, verbose_name='link is up')),
                ('segments', models.ManyToManyField(related_name='venues', to='accounts.segment', verbose_name='segments')),
            ],
            options={
                'verbose_name': 'venue',
                'verbose_name_plural': 'venues',
            },
        ),
        migrations.CreateModel(
            name='Invitation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('pending', 'Not yet accepted'), ('accepted', 'Accepted'), ('expired', 'Expired'), ('withdrawn', 'Withdrawn')], db_index=True, default='pending', max_length=10, verbose_name='state')),
                ('member', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='invitations', to='accounts.member', verbose_name='member')),
                ('email', models.EmailField(max_length=200, verbose_name='email')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('rights', models.JSONField()),
                ('inviter', models.JSONField()),
                ('times_sent', models.PositiveIntegerField(default=1)),
                ('expires_at', models.DateTimeField(verbose_name='expires')),
            ],
            options={
                'verbose_name': 'invitation',
                'verbose_name_plural': 'invitations',
            },
        ),
        migrations.CreateModel(
            name='Client',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='clients', to='accounts.member', verbose_name='member')),
                ('third_party', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='clients', to='accounts.thirdparty', verbose_name='document')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email')),
                ('agreed_on', models.DateField(default=core.clock.today, verbose_name='date of the agreement')),
                ('has_agreement', models.BooleanField(default=True, verbose_name='agreement in force')),
            ],
            options={
                'verbose_name': 'third party',
                'verbose_name_plural': 'third parties',
                'constraints': [models.UniqueConstraint(fields=('member', 'third_party'), name='one_client_per_party')],
            },
        ),
        migrations.CreateModel(
            name='Account',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('active', 'Active'), ('closed', 'Closed')], default='active', max_length=10, verbose_name='status')),
                ('investor_number', models.CharField(blank=True, max_length=20, verbose_name='Deceval investor number')),
                ('investor_is_joint', models.BooleanField(default=False, verbose_name='joint investor number')),
                ('opened_at', models.DateTimeField(default=core.clock.now, verbose_name='opened')),
                ('closed_at', models.DateTimeField(blank=True, null=True, verbose_name='closed')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='accounts', to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
                ('code', models.CharField(db_index=True, max_length=12, verbose_name='account')),
                ('type', models.CharField(choices=[('daily', 'Daily'), ('residual', 'Residual'), ('own', 'Own'), ('third_party', 'Third party'), ('omnibus', 'Omnibus')], max_length=12, verbose_name='type')),
                ('registration', models.CharField(choices=[('net', 'Net'), ('gross', 'Gross (MILA)')], default='net', max_length=5, verbose_name='registration')),
                ('purpose', models.CharField(blank=True, choices=[('financing', 'Repos and securities loans'), ('cash', 'Cash trades')], max_length=10, verbose_name='kept for')),
                ('clearing_member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='cleared_accounts', to='accounts.member', verbose_name='clearing member')),
                ('holder', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='accounts', to='accounts.client', verbose_name='holder')),
            ],
            options={
                'verbose_name': 'account',
                'verbose_name_plural': 'accounts',
                'indexes': [models.Index(fields=['type', 'member'], name='accounts_ac_type_53f896_idx')],
                'constraints': [models.UniqueConstraint(fields=('member', 'segment', 'code'), name='one_account_per_code'), models.UniqueConstraint(condition=models.Q(('type__in', ['daily', 'residual'])), fields=('member', 'segment', 'type'), name='one_daily_and_one_residual'), models.CheckConstraint(condition=models.Q(models.Q(('holder__isnull', False), ('type', 'third_party')), models.Q(models.Q(('type', 'third_party'), _negated=True), ('holder__isnull', True), ('registration', 'net')), _connector='OR'), name='only_third_party_accounts_have_holders')],
            },
        ),
        migrations.CreateModel(
            name='GroupedParty',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('active', 'Active'), ('closed', 'Closed')], default='active', max_length=10, verbose_name='status')),
                ('investor_number', models.CharField(blank=True, max_length=20, verbose_name='Deceval investor number')),
                ('investor_is_joint', models.BooleanField(default=False, verbose_name='joint investor number')),
                ('opened_at', models.DateTimeField(default=core.clock.now, verbose_name='opened')),
                ('closed_at', models.DateTimeField(blank=True, null=True, verbose_name='closed')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='parties', to='accounts.account', verbose_name='account')),
                ('code', models.CharField(max_length=5, verbose_name='party code')),
                ('client', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='groupings', to='accounts.client', verbose_name='third party')),
            ],
            options={
                'verbose_name': 'grouped party',
                'verbose_name_plural': 'grouped parties',
                'constraints': [models.UniqueConstraint(fields=('account', 'code'), name='one_party_per_code')],
            },
        ),
        migrations.CreateModel(
            name='AccountRequest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('filed', 'With the chamber'), ('returned', 'Returned for changes'), ('approved', 'Approved'), ('refused', 'Refused'), ('withdrawn', 'Withdrawn')], db_index=True, default='filed', max_length=10, verbose_name='state')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
                ('code', models.CharField(max_length=12, verbose_name='account code')),
                ('type', models.CharField(choices=[('daily', 'Daily'), ('residual', 'Residual'), ('own', 'Own'), ('third_party', 'Third party'), ('omnibus', 'Omnibus')], max_length=12, verbose_name='type')),
                ('registration', models.CharField(choices=[('net', 'Net'), ('gross', 'Gross (MILA)')], max_length=5, verbose_name='registration')),
                ('clearing_member', models.CharField(blank=True, max_length=12, verbose_name='clearing member')),
                ('holder_id_type', models.CharField(blank=True, choices=[('NIT', 'NIT'), ('CC', 'Citizenship card (CC)'), ('CE', "Foreigner's card (CE)"), ('PASSPORT', 'Passport'), ('FOREIGN', 'Foreign id')], max_length=10, verbose_name="holder's document type")),
                ('holder_id', models.CharField(blank=True, max_length=30, verbose_name="holder's document number")),
                ('holder_name', models.CharField(blank=True, max_length=200, verbose_name="holder's name")),
                ('investor_number', models.CharField(blank=True, max_length=20, verbose_name='Deceval investor number')),
                ('investor_is_joint', models.BooleanField(default=False, verbose_name='joint investor number')),
                ('came_by_email', models.BooleanField(default=False, verbose_name='came by email')),
                ('remark', models.TextField(blank=True, verbose_name="the chamber's remark")),
                ('account', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, to='accounts.account', verbose_name='account')),
            ],
            options={
                'verbose_name': 'account request',
                'verbose_name_plural': 'account requests',
            },
        ),
        migrations.CreateModel(
            name='Session',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('segment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
                ('business_date', models.DateField(verbose_name='business date')),
                ('opened_at', models.DateTimeField(default=core.clock.now, verbose_name='opened')),
                ('closed_at', models.DateTimeField(blank=True, null=True, verbose_name='closed')),
            ],
            options={
                'verbose_name': 'session',
                'verbose_name_plural': 'sessions',
                'constraints': [models.UniqueConstraint(fields=('segment', 'business_date'), name='one_session_per_day'), models.UniqueConstraint(condition=models.Q(('closed_at', None)), fields=('segment',), name='one_open_session')],
            },
        ),
        migrations.CreateModel(
            name='Window',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('session', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='windows', to='accounts.session', verbose_name='session')),
                ('name', models.CharField(choices=[('acceptance', 'Acceptance'), ('management', 'Trade management'), ('complementation', 'Complementation'), ('fx_publication', 'Stage 1: publication'), ('fx_pay_in', 'Stage 2: members pay'), ('fx_pay_out', 'Stage 3: the chamber pays'), ('fx_delays', 'Stage 4: delays')], max_length=20, verbose_name='window')),
                ('state', models.CharField(choices=[('waiting', 'Not yet open'), ('open', 'Open'), ('closed', 'Closed')], default='waiting', max_length=10, verbose_name='state')),
                ('opens_at', models.DateTimeField(blank=True, null=True, verbose_name='opens')),
                ('closes_at', models.DateTimeField(blank=True, null=True, verbose_name='closes')),
            ],
            options={
                'verbose_name': 'window',
                'verbose_name_plural': 'windows',
                'constraints': [models.UniqueConstraint(fields=('session', 'name'), name='one_window_per_name')],
            },
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('is_superuser', models.BooleanField(default=False, help_text='Designates that this user has all permissions without explicitly assigning them.', verbose_name='superuser status')),
                ('email', models.EmailField(max_length=200, unique=True, verbose_name='email')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('is_staff', models.BooleanField(default=False, verbose_name='chamber staff')),
                ('is_active', models.BooleanField(default=True, verbose_name='active')),
                ('session_epoch', models.PositiveIntegerField(default=0)),
                ('groups', models.ManyToManyField(blank=True, help_text='The groups this user belongs to. A user will get all permissions granted to each of their groups.', related_name='user_set', related_query_name='user', to='auth.group', verbose_name='groups')),
                ('user_permissions', models.ManyToManyField(blank=True, help_text='Specific permissions for this user.', related_name='user_set', related_query_name='user', to='auth.permission', verbose_name='user permissions')),
            ],
            options={
                'verbose_name': 'user',
                'verbose_name_plural': 'users',
            },
        ),
        migrations.CreateModel(
            name='Approval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('pending', 'Waiting for approval'), ('approved', 'Approved'), ('refused', 'Refused'), ('withdrawn', 'Withdrawn'), ('lapsed', 'Lapsed')], db_index=True, default='pending', max_length=10, verbose_name='state')),
                ('action', models.CharField(max_length=40)),
                ('member', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to='accounts.member', verbose_name='member')),
                ('segment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to='accounts.segment', verbose_name='segment')),
                ('payload', models.JSONField()),
                ('fingerprint', models.CharField(db_index=True, max_length=64)),
                ('requester', models.JSONField()),
                ('requested_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='requested by')),
                ('decided_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='decided by')),
                ('remark', models.TextField(blank=True, verbose_name='reason for refusing')),
            ],
            options={
                'verbose_name': 'approval',
                'verbose_name_plural': 'approvals',
            },
        ),
        migrations.CreateModel(
            name='Grant',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('permission', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to='auth.permission')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL)),
                ('content_object', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='grants', to='accounts.member')),
            ],
            options={
                'unique_together': {('user', 'permission', 'content_object')},
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Membership',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to=settings.AUTH_USER_MODEL, verbose_name='user')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to='accounts.member', verbose_name='member')),
                ('is_active', models.BooleanField(default=True, verbose_name='active')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
            ],
            options={
                'verbose_name': "member's user",
                'verbose_name_plural': "members' users",
                'constraints': [models.UniqueConstraint(fields=('user', 'member'), name='one_post_per_member')],
            },
        ),
        migrations.CreateModel(
            name='Appointment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('pending', 'With the chamber'), ('confirmed', 'Confirmed'), ('refused', 'Refused'), ('withdrawn', 'Withdrawn')], db_index=True, default='pending', max_length=10, verbose_name='state')),
                ('membership', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='appointments', to='accounts.membership', verbose_name='user')),
                ('role', models.CharField(choices=[('read', 'Read-only'), ('administer', 'Administrator'), ('allocate', 'Operator: allocate'), ('transfer', 'Operator: transfer'), ('send_give_up', 'Operator: send give-ups'), ('approve_give_up', 'Operator: approve give-ups'), ('sign', 'Authorised signatory'), ('represent', 'Legal representative')], max_length=20, verbose_name='role')),
                ('segments', models.JSONField(verbose_name='segments')),
                ('remark', models.TextField(blank=True, verbose_name="the chamber's remark")),
            ],
            options={
                'verbose_name': "signatory's appointment",
                'verbose_name_plural': "signatories' appointments",
            },
        ),
        migrations.CreateModel(
            name='ApiToken',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('hint', models.CharField(max_length=12, verbose_name='starts with')),
                ('sha256', models.CharField(max_length=64, unique=True)),
                ('scopes', models.JSONField()),
                ('membership', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='tokens', to='accounts.membership', verbose_name='user')),
                ('venue', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='tokens', to='accounts.venue', verbose_name='venue')),
                ('parent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='children', to='accounts.apitoken')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('expires_at', models.DateTimeField(verbose_name='expires')),
                ('revoked_at', models.DateTimeField(null=True, verbose_name='revoked')),
            ],
            options={
                'verbose_name': 'API token',
                'verbose_name_plural': 'API tokens',
            },
        ),
    ]
