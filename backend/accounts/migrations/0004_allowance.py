from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_sharing")]

    operations = [
        migrations.AddField(
            model_name="user",
            name="rested_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
    ]
