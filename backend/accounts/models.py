from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone

from backend.core.columns import choice, created, text
from backend.core.labels import label, names
from twin.commands import Role

ROLES_IN_CHINESE: dict[str, str] = {
    Role.VIEWER: "观察员",
    Role.PLANNER: "计划员",
    Role.DISPATCHER: "行车调度员",
    Role.VEHICLE_DISPATCHER: "车辆调度员",
    Role.PASSENGER_DISPATCHER: "乘客调度员",
    Role.DEPOT_DISPATCHER: "场段调度员",
    Role.STATION_OPERATOR: "车站值班员",
    Role.MAINTAINER: "维修人员",
    Role.INSTRUCTOR: "教员",
    Role.ADMIN: "管理员",
}
PLANNING_ROLES = frozenset({Role.PLANNER, Role.ADMIN})  # may change lines and timetables
PLANNING_APPS = frozenset({"lines", "fleet", "plans", "radio"})
MEASURING_ROLES = PLANNING_ROLES | {Role.MAINTAINER, Role.DISPATCHER}  # may add and delete samples
SHARING_ROLES = frozenset(Role) - {Role.VIEWER}  # may let people without an account watch


class User(AbstractBaseUser):
    """The role alone decides what a user may do, in the admin too."""

    USERNAME_FIELD = "username"
    REQUIRED_FIELDS: ClassVar[list[str]] = ["role"]

    username = text(
        "user name", "用户名", max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    role = choice("role", "角色", Role, ROLES_IN_CHINESE)
    is_active = models.BooleanField(label("active", "启用"), default=True)
    rested_at = models.DateTimeField(null=True, editable=False)  # when the allowance is full again

    objects = BaseUserManager()

    class Meta:
        verbose_name, verbose_name_plural = names("user", "users", "用户")

    @property
    def is_staff(self) -> bool:
        return self.role in PLANNING_ROLES

    def has_module_perms(self, app: str) -> bool:
        planning = self.is_staff and app in PLANNING_APPS
        return self.is_active and (self.role == Role.ADMIN or planning)

    def has_perm(self, permission: str, obj: Any = None) -> bool:
        return self.has_module_perms(permission.partition(".")[0])


class Secret(models.Model):
    """Only the SHA-256 of a secret is stored."""

    user = models.ForeignKey(User, models.CASCADE, verbose_name=label("user", "用户"))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = created()

    class Meta:
        abstract = True


class Token(Secret):
    role = choice("role", "角色", Role, ROLES_IN_CHINESE)

    class Meta:
        verbose_name, verbose_name_plural = names("API token", "API tokens", "API 令牌")

    def __str__(self) -> str:
        return f"{self.user} #{self.pk}"


class SignInLink(Secret):
    pass


class Share(Secret):
    """A read-only link to one twin. Deleting it revokes it."""

    twin_id = models.SlugField(label("twin", "孪生体"))
    name = text("name", "名称", blank=True)
    expires_at = models.DateTimeField(label("expires", "失效时间"))

    class Meta:
        verbose_name, verbose_name_plural = names("shared link", "shared links", "分享链接")

    def __str__(self) -> str:
        return f"{self.twin_id} #{self.pk}"

    @classmethod
    def valid(cls) -> "models.QuerySet[Share]":
        """A link lasts only while its maker could make it again."""
        return cls.objects.filter(
            expires_at__gt=timezone.now(), user__is_active=True, user__role__in=SHARING_ROLES
        )


def name_of(user: User | None) -> str | None:
    return user.username if user else None
