import core.clock
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('accounts', '0001_initial'),
        ('core', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Upload',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(default=core.clock.now, verbose_name='created')),
                ('deadline', models.DateField(blank=True, null=True, verbose_name='deadline')),
                ('state', models.CharField(choices=[('checking', 'Being checked'), ('ambiguous', 'Needs the decimal mark'), ('ready', 'Waiting for confirmation'), ('loading', 'Being loaded'), ('accepted', 'Loaded'), ('refused', 'Has errors'), ('failed', 'Interrupted'), ('withdrawn', 'Discarded')], db_index=True, default='checking', max_length=10, verbose_name='state')),
                ('kind', models.CharField(max_length=40, verbose_name='kind')),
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
                ('document', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='core.document', verbose_name='file')),
                ('member', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to='accounts.member', verbose_name='member')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='sent by')),
            ],
            options={
                'verbose_name': 'upload',
                'verbose_name_plural': 'uploads',
            },
        ),
    ]
